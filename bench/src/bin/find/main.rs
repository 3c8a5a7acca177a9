//! The benchmark of `find`. With `STRAWL_BENCH_ALONE` set it leaves the peers out, for tuning.

mod chart;
mod command;
mod hostile;
mod inputs;
mod reading;
mod scan;
mod variations;

fn main() {
    // Commands first: a child's peak memory counts what this process holds.
    let mut leads = Vec::new();
    let complete = command::whole(&mut leads) & command::unseen(&mut leads);
    if complete && with_peers() {
        chart::draw(&leads).expect("the chart is written");
    }
    variations::all();
    if with_peers() {
        reading::one_pattern();
    }
    scan::sets();
    scan::single();
    hostile::growth();
    hostile::long_patterns();
}

fn with_peers() -> bool {
    std::env::var_os("STRAWL_BENCH_ALONE").is_none()
}

/// Whether the processor can fill the columns for AVX-512. All that have VBMI2 have the rest that strawl needs.
fn has_avx512() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512vbmi2");
    #[cfg(not(target_arch = "x86_64"))]
    return false;
}

/// The rows of `all` that the command line selects, under a table's head if there are any.
fn rows<T>(title: &str, columns: &[&str], all: impl IntoIterator<Item = (String, T)>) -> Vec<(String, T)> {
    let chosen: Vec<_> =
        all.into_iter().filter(|(name, _)| strawl_bench::selected(&format!("{title}: {name}"))).collect();
    if !chosen.is_empty() {
        strawl_bench::table(title, columns);
    }
    chosen
}
