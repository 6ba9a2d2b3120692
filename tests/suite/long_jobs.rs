//! The examples under kills, signals, shards and a full disk.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command};
use std::time::Duration;

use percolation::record;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use crate::examples::{complaint, example, json, text};

const JOBS: [(&str, u64); 2] =
    [("threshold --lattice z4 --max-size 3200", 10), ("fisher --lattice z5 --max-size 1024", 400)];

/// Returns once the job has its record and its signal handlers.
fn start(folder: &Path, line: &str) -> Child {
    let mut child = example(folder, line).spawn().unwrap();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    child
}

#[test]
fn a_job_killed_at_random_moments_ends_as_an_unbroken_one() {
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    for (job, more) in JOBS {
        let folder = tempfile::tempdir().unwrap();
        // Each sitting asks for a few more runs, so kills fall on loading, growing and saving alike.
        for sitting in 1..=60 {
            let line =
                format!("{job} --runs {} --threads {} --out job.json", sitting * more, 1 + sitting % 3);
            let mut child = example(folder.path(), &line).spawn().unwrap();
            std::thread::sleep(Duration::from_micros(rng.random_range(0..60_000)));
            child.kill().unwrap();
            assert_ne!(child.wait().unwrap().code(), Some(1), "{line}");
        }
        let whole = format!("{job} --runs {}", 61 * more);
        assert_eq!(json(folder.path(), &format!("{whole} --out job.json")), json(folder.path(), &whole));
    }
}

#[test]
fn a_search_of_shapes_that_is_killed_or_split_ends_as_an_unbroken_one() {
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    for shape in ["stick --mix 0.5,0.5 --relative-error 3e-3", "cube --relative-error 0.01"] {
        let folder = tempfile::tempdir().unwrap();
        let (folder, line) = (folder.path(), format!("continuum --shape {shape}"));
        for sitting in 0..6 {
            let child =
                example(folder, &format!("{line} --threads {} --out job.json", 1 + sitting % 3)).spawn();
            std::thread::sleep(Duration::from_millis(rng.random_range(20..150)));
            let mut child = child.unwrap();
            // A kill leaves what was saved at the start, and a request to stop saves what there is.
            signal(&child, if sitting % 2 == 0 { "-KILL" } else { "-TERM" });
            assert_ne!(child.wait().unwrap().code(), Some(1), "{line}");
        }
        assert_eq!(json(folder, &format!("{line} --out job.json")), json(folder, &line));
    }
    let folder = tempfile::tempdir().unwrap();
    for shard in 0..2 {
        text(
            folder.path(),
            &format!("continuum --shape disc --error 4e-3 --shard {shard}/2 --out shard-{shard}.json"),
        );
    }
    let merged = json(folder.path(), "merge .");
    assert!(
        merged["missing"] == serde_json::json!([])
            && merged["published"]["distance"].as_f64().unwrap().abs() < 4.0
    );
}

#[test]
fn an_experiment_that_is_killed_split_three_ways_and_merged_equals_the_unbroken_one() {
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for shard in 0..3 {
        let line = |runs: u64| format!("avalanches --runs {runs} --shard {shard}/3 --out shard-{shard}.json");
        for sitting in 1..=5 {
            let mut child = example(folder, &line(8 * sitting)).spawn().unwrap();
            std::thread::sleep(Duration::from_millis(rng.random_range(0..120)));
            signal(&child, if sitting % 2 == 0 { "-KILL" } else { "-TERM" });
            assert_ne!(child.wait().unwrap().code(), Some(1));
        }
        text(folder, &line(45));
    }
    let unbroken = json(folder, "avalanches --runs 45 --out unbroken.json");
    assert_eq!(json(folder, "merge . --out all.json --csv all.csv --plot all.svg"), unbroken);
    assert_eq!(fs::read(folder.join("all.json")).unwrap(), fs::read(folder.join("unbroken.json")).unwrap());
}

#[test]
fn a_signal_saves_the_record_and_a_second_process_is_turned_away() {
    for (signal, status) in [("-TERM", 143), ("-INT", 130)] {
        let folder = tempfile::tempdir().unwrap();
        let line = format!("{} --runs 1e9 --out job.json", JOBS[0].0);
        let child = start(folder.path(), &line);
        assert!(complaint(example(folder.path(), &line).output().unwrap()).contains("another process"));
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill {signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(status));
        let saved = record::read(folder.path().join("job.json")).unwrap().runs();
        assert!(String::from_utf8_lossy(&output.stderr).contains(&format!("after {saved} runs")));
    }
}

#[test]
fn extended_shards_merge_to_the_unbroken_job() {
    for (job, unit) in JOBS {
        let folder = tempfile::tempdir().unwrap();
        let (folder, runs) = (folder.path(), 20 * unit);
        for (shard, runs) in [(0, unit), (0, runs), (2, runs)] {
            text(folder, &format!("{job} --runs {runs} --shard {shard}/3 --out {shard}.json"));
        }
        assert!(text(folder, "merge 0.json 2.json --out all.json").contains("runs 1 to"));
        text(folder, &format!("{job} --runs {runs} --shard 1/3 --out 1.json"));
        let unbroken = json(folder, &format!("{job} --runs {runs} --out unbroken.json"));
        assert_eq!(
            json(folder, "merge 2.json 1.json all.json 0.json --out all.json --csv all.csv"),
            unbroken
        );
        assert_eq!(
            fs::read(folder.join("all.json")).unwrap(),
            fs::read(folder.join("unbroken.json")).unwrap()
        );
        assert_eq!(
            fs::read_to_string(folder.join("all.csv")).unwrap().lines().count(),
            1 + unbroken["points"].as_array().unwrap().len()
        );

        text(folder, &format!("{job} --runs 2 --model bond --out bond.json"));
        let refusal = |line| complaint(example(folder, line).output().unwrap());
        assert!(
            refusal("merge 0.json 1.json bond.json")
                .contains("0.json and bond.json: the jobs differ in model")
        );
        assert!(refusal("merge 0.json --out 1.json").contains("not overwritten"));
        assert!(refusal("merge 0.json --csv 1.json").contains("record"));
        fs::write(folder.join("cut.json"), "{\"format\": \"percolation-record\"").unwrap();
        assert!(refusal("merge 0.json --csv cut.json").contains("record"));
    }
}

#[test]
fn a_write_that_runs_out_of_room_leaves_the_last_good_record() {
    let folder = tempfile::tempdir().unwrap();
    let (path, line) = (folder.path().join("job.json"), format!("{} --out job.json --runs", JOBS[0].0));
    text(folder.path(), &format!("{line} 20"));
    let good = fs::read(&path).unwrap();
    let job = example(folder.path(), &format!("{line} 40"));
    let mut cramped = Command::new("sh");
    cramped.args(["-c", "ulimit -f 2 && exec \"$@\"", "sh"]).arg(job.get_program()).args(job.get_args());
    let output = cramped.current_dir(&folder).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("job.json: cannot write"));
    assert_eq!(fs::read(&path).unwrap(), good);
}

fn signal(child: &Child, signals: &str) {
    let script = String::from_iter(signals.split(' ').map(|signal| format!("kill {signal} {};", child.id())));
    assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
}

#[test]
fn the_time_and_a_signal_hold_while_a_lattice_is_being_built() {
    let folder = tempfile::tempdir().unwrap();
    // A slab 60,000 sites thick, all joined to their second neighbours too, takes many seconds to place in space.
    let edges = |site: u32| {
        format!("{site} {site} 1 0\n{site} {site} 0 1\n{site} {} 0 0\n{site} {} 1 1\n", site + 1, site + 2)
    };
    fs::write(folder.path().join("slab.txt"), String::from_iter((0..60_000).map(edges))).unwrap();
    let timed = example(folder.path(), "threshold --lattice slab.txt --time 0.01").spawn().unwrap();
    let signalled = example(folder.path(), "threshold --lattice slab.txt --error 1e-4").spawn().unwrap();
    assert!(complaint(timed.wait_with_output().unwrap()).contains("the time ran out while the lattice"));
    signal(&signalled, "-INT");
    let output = signalled.wait_with_output().unwrap();
    assert!(
        output.status.code() == Some(130) && String::from_utf8_lossy(&output.stderr).contains("being built")
    );
}

#[test]
fn two_interrupts_at_once_are_one() {
    for line in [format!("{} --runs 1e9", JOBS[0].0), "threshold --lattice z3 --error 1e-6".into()] {
        let folder = tempfile::tempdir().unwrap();
        let child = start(folder.path(), &format!("{line} --out job.json --json"));
        signal(&child, "-INT -INT -INT");
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(130));
        assert_eq!(
            serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap(),
            json(folder.path(), "merge job.json")
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_job_that_fits_on_fewer_threads_runs() {
    let folder = tempfile::tempdir().unwrap();
    let job = example(folder.path(), "threshold --max-size 51200 --runs 16 --threads 16 --json");
    for limit in ["-v 400000", "-v 200000", "-v 60000", "-d 30000"] {
        let mut cramped = Command::new("sh");
        let output = cramped
            .args(["-c", &format!("ulimit {limit} && exec \"$@\""), "sh"])
            .arg(job.get_program())
            .args(job.get_args())
            .output()
            .unwrap();
        assert!(output.status.success(), "{limit}: {}", String::from_utf8_lossy(&output.stderr));
    }
}

#[test]
fn a_record_stays_whole_where_locks_do_not_hold() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("job.json");
    let tally =
        percolation::Ensemble::new(crate::support::named("z3"), percolation::Site, percolation::Invasion)
            .runs(1)
            .run()
            .unwrap();
    record::write(&path, &tally).unwrap();
    std::thread::scope(|scope| {
        // With the lock's file gone, each writer locks one of its own, as on two nodes.
        let write = || {
            (0..40)
                .filter(|_| {
                    (fs::remove_file(folder.path().join(".job.json.lock")), record::write(&path, &tally))
                        .1
                        .is_ok()
                })
                .count()
        };
        let writers = [scope.spawn(write), scope.spawn(write)];
        while !writers.iter().all(|writer| writer.is_finished()) {
            assert_eq!(record::read(&path).unwrap(), tally);
        }
        assert!(writers.map(|writer| writer.join().unwrap()).iter().sum::<usize>() > 0);
    });
}

#[test]
fn a_folder_of_many_shards_merges() {
    let folder = tempfile::tempdir().unwrap();
    let job =
        percolation::Ensemble::new(crate::support::named("z2"), percolation::Site, percolation::Invasion)
            .sizes([2])
            .runs(700)
            .threads(1);
    for index in 0..350 {
        record::write(
            folder.path().join(format!("shard-{index}.json")),
            &job.clone().shard(index, 350).run().unwrap(),
        )
        .unwrap();
    }
    text(folder.path(), "merge . --out all.json");
    assert_eq!(record::read(folder.path().join("all.json")).unwrap(), job.run().unwrap());
}
