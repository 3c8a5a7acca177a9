//! The lesson as one page that needs no other file.

use super::lesson::Lesson;

pub(super) fn page(lesson: &Lesson) -> String {
    let json = serde_json::to_string(lesson).expect("a lesson holds only strings, numbers and lists");
    format!(
        include_str!("page/page.html"),
        title = lesson.title,
        style = include_str!("page/page.css"),
        // Without a `<`, nothing in the data can end its element or open a comment.
        lesson = json.replace('<', "\\u003c"),
        script = concat!(
            include_str!("page/board.js"),
            include_str!("page/graph.js"),
            include_str!("page/player.js")
        ),
    )
}
