//! Each script in smtlib-samples, under a snapshot. `INSTA_UPDATE=always cargo test` renews them.

use std::fs;
use std::path::Path;

use walkdir::WalkDir;

use crate::process::run;

#[test]
fn each_sample_gives_its_snapshot() {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("smtlib-samples");
    let mut scripts: Vec<_> =
        WalkDir::new(samples).into_iter().map(|e| e.unwrap().into_path()).collect();
    scripts.retain(|path| path.extension().is_some_and(|extension| extension == "smt2"));
    assert!(!scripts.is_empty());
    for script in scripts {
        let finished = run("", fs::read(&script).unwrap());
        assert_eq!((finished.code, finished.stderr.as_str()), (Some(0), ""), "{script:?}");
        let name = script.file_stem().unwrap().to_str().unwrap();
        insta::with_settings!({
            snapshot_path => script.parent().unwrap(),
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, {
            insta::assert_snapshot!(name, finished.stdout);
        });
    }
}
