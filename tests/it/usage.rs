//! What holds for every command.

use crate::shell::Shell;

#[test]
fn bad_usage_gives_the_error_object() {
    let answer = Shell::new().json("completions --colour", 2);
    assert!(answer["error"]["message"].as_str().unwrap().contains("--colour"));
}
