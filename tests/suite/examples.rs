//! The examples, as a user runs them.

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::LazyLock;

use serde_json::Value;

/// `cargo test` has built them already, unless it was asked for one test target alone.
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--examples"]).current_dir(env!("CARGO_MANIFEST_DIR"));
    cargo
        .args(cfg!(feature = "petgraph").then_some("--all-features"))
        .args((!cfg!(debug_assertions)).then_some("--release"));
    assert!(cargo.status().unwrap().success());
    std::env::current_exe().unwrap().parent().unwrap().with_file_name("examples")
});

pub fn example(folder: &Path, line: &str) -> Command {
    let mut words = line.split_whitespace();
    let mut command = Command::new(FOLDER.join(words.next().unwrap()));
    command.args(words).current_dir(folder).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn text(folder: &Path, line: &str) -> String {
    let output = example(folder, line).output().unwrap();
    assert!(output.status.success(), "{line}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

pub fn json(folder: &Path, line: &str) -> Value {
    serde_json::from_str(&text(folder, &format!("{line} --json"))).unwrap()
}

/// The one line of a refusal.
pub fn complaint(output: Output) -> String {
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        matches!(output.status.code(), Some(1 | 2))
            && message.lines().count() == 1
            && output.stdout.is_empty(),
        "{message}"
    );
    message
}

#[test]
fn a_result_comes_as_text_json_and_a_figure() {
    let folder = tempfile::tempdir().unwrap();
    for (line, truth, words) in [
        (
            "threshold --lattice Z7 --model BOND --max-size 1e4 --runs 1_00",
            0.078_675_23,
            ["p_c", "δ", "published 0.078675230(2)", "σ away"],
        ),
        (
            "threshold --lattice bethe4 --max-size 1000 --runs 2 --fit paper",
            1.0 / 3.0,
            ["0.33333333", "window", "χ²", "exact"],
        ),
        ("fisher --lattice z8 --max-size 2048 --runs 2.5e4", 2.5, ["τ", "Ω", "bootstrap", "from s"]),
    ] {
        let shown = text(folder.path(), &format!("{line} --plot figure.svg"));
        assert!(words.iter().all(|word| shown.contains(word)), "{shown}");
        assert!(std::fs::read_to_string(folder.path().join("figure.svg")).unwrap().contains("fit from"));
        let result = json(folder.path(), line);
        let [value, error] = ["value", "error"].map(|key| result["estimate"][key].as_f64().unwrap());
        crate::support::assert_agrees(value, error, truth, line);
        assert!(
            result["runs"].is_u64()
                && ["size", "value", "error"].iter().all(|key| result["points"][3][key].is_number())
        );
    }
}

#[test]
fn every_fit_can_be_chosen() {
    let folder = tempfile::tempdir().unwrap();
    text(folder.path(), "fisher --lattice z6 --max-size 8192 --runs 2e4 --out six.json");
    let refit = |flags| json(folder.path(), &format!("merge six.json {flags}"));
    assert_eq!(refit("--fit paper")["fit"]["window"]["first"], 181);
    assert_eq!(refit("--fit power --min-size 500")["fit"]["window"]["first"], 512);
    assert_eq!(refit("--fit correction-factor --hold omega=0.5")["fit"]["omega"]["value"], 0.5);
    assert_eq!(refit("--fit power --hold tau=3")["estimate"]["value"], 3.0);
    assert_eq!(refit("--fit log-mean-field")["estimate"]["value"], 2.5);
    assert!(refit("--fit log")["fit"]["theta"]["error"].as_f64().unwrap() > 0.0);
}

#[test]
fn a_fit_has_the_keys_of_its_scan() {
    let folder = tempfile::tempdir().unwrap();
    for (line, parameters) in [
        ("threshold --max-size 3200 --runs 50 --threads 1e0", &["p_c", "delta", "b"][..]),
        ("fisher --max-size 512 --runs 5000", &["tau", "omega", "theta", "a", "c"]),
    ] {
        let result = json(folder.path(), line);
        assert_eq!(result["fit"][parameters[0]], result["estimate"]);
        for fit in [&result["fit"], &result["fit"]["scan"][0]] {
            assert!(parameters.iter().all(|key| fit.get(key).is_some()), "{fit}");
            assert!(fit["window"]["last"].is_u64() && fit["quality"]["chi2"].is_f64(), "{fit}");
        }
    }
}

#[test]
fn fisher_resumes_at_the_p_of_its_record_and_knows_a_chain() {
    let folder = tempfile::tempdir().unwrap();
    let line = "fisher --lattice bethe2 --max-size 64 --out chain.json --runs";
    text(folder.path(), &format!("{line} 10 --p 0.9"));
    let resumed = json(folder.path(), &format!("{line} 20"));
    assert!(resumed["p"] == 0.9 && resumed["runs"] == 20 && resumed["published"].is_null(), "{resumed}");
}

#[test]
fn without_a_fit_the_reason_is_given_and_the_status_is_zero() {
    let folder = tempfile::tempdir().unwrap();
    for line in [
        "threshold --max-size 1000 --runs 1",
        "threshold --max-size 100 --runs 20",
        "threshold --max-size 100 --runs 2 --shard 3/4",
        "fisher --p 0",
        "fisher --p 1 --runs 5 --max-size 1",
        "fisher --lattice z2 --p 0.3",
    ] {
        let result = json(folder.path(), &format!("{line} --plot figure.svg"));
        assert!(
            result["estimate"].is_null() && result["reason"].is_string() && result["points"].is_array(),
            "{line}"
        );
    }
}

#[test]
fn bad_input_gets_one_line_that_names_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    for (line, cause) in [
        ("threshold --lattice z0", "dimension"),
        ("threshold --lattice bethe1", "degree"),
        ("threshold --lattice cubic", "unknown lattice"),
        ("threshold --model edge", "unknown model"),
        ("threshold --runs 0", "runs"),
        ("threshold --runs -5", "whole number"),
        ("threshold --runs 1.5", "whole number"),
        ("threshold --runs 1e30", "whole number"),
        ("threshold --max-size 50", "size"),
        ("threshold --max-size 1e13", if cfg!(target_os = "linux") { "GB" } else { "size" }),
        ("threshold --threads 0", "threads"),
        ("threshold --shard 4/4", "shard"),
        ("threshold --fit log", "--fit"),
        ("threshold --p 0.5", "--p"),
        ("threshold --out no/such.json", "no/such.json: cannot write"),
        ("threshold --plot no/such.svg", "no/such.svg: cannot write"),
        ("threshold --plot a.svg --out a.svg", "record"),
        ("fisher --p NaN", "NaN"),
        ("fisher --p -0.1", "-0.1"),
        ("fisher --lattice z20", "--p"),
        ("fisher --hold theta=1", "θ"),
        ("fisher --fit log-mean-field --hold tau=2.2", "twice"),
        ("merge", "RECORDS"),
        ("merge absent.json", "absent.json: cannot read"),
        ("reproduce --budget -1", "--budget"),
    ] {
        let message = complaint(example(folder.path(), line).output().unwrap());
        assert!(message.contains(cause), "{line}: {message}");
    }
}
