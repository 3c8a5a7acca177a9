//! The lesson as one page that needs no other file. `web/assemble.py` fills the same template.

use super::lesson::Lesson;

pub(super) fn page(lesson: &Lesson) -> String {
    format!(
        include_str!("page/page.html"),
        title = lesson.title,
        policy = "'unsafe-inline'",
        style = include_str!("page/page.css"),
        form = "",
        // Without a `<`, nothing in the data can end its element or open a comment.
        data = data(lesson).replace('<', "\\u003c"),
        script = concat!(
            include_str!("page/board.js"),
            include_str!("page/graph.js"),
            include_str!("page/stage.js"),
            include_str!("page/player.js"),
            include_str!("page/lesson.js")
        ),
    )
}

pub(super) fn data(lesson: &Lesson) -> String {
    serde_json::to_string(lesson).expect("a lesson holds only strings, numbers and lists")
}
