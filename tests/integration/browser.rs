//! Drives headless Chromium through its debugging pipe.

use std::{
    io::{BufRead, BufReader, Write},
    path::Path,
    process::{Child, ChildStdout, Command, Stdio},
};

use serde_json::{Value, json};
use tempfile::TempDir;

const FLAGS: &str = "--headless --remote-debugging-pipe --window-size=1200,900 --disable-gpu --disable-3d-apis \
                     --disable-quic --no-first-run --disable-background-networking --disable-component-update \
                     --disable-sync --disable-dev-shm-usage";

pub struct Browser {
    process: Child,
    answers: BufReader<ChildStdout>,
    session: Value,
    _profile: TempDir,
}

impl Browser {
    /// Starts `$CHROMIUM` or the one on the path, without WebGL.
    pub fn start() -> Self {
        let profile = TempDir::new().unwrap();
        // Chromium reads descriptor 3 and writes 4. As root it starts only without its sandbox. Chrome comes first,
        // since on Ubuntu only its sandbox is allowed.
        let script = r#"
            [ "$(id -u)" = 0 ] && set -- "$@" --no-sandbox
            found=$(command -v google-chrome || command -v chromium || command -v chromium-browser)
            exec "${CHROMIUM:-$found}" "$@" 3<&0 4>&1 >/dev/null 2>&1"#;
        let mut process = Command::new("sh")
            .args(["-c", script, "sh"])
            .args(FLAGS.split_whitespace())
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        let mut browser = Self { process, answers, session: Value::Null, _profile: profile };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        browser.session =
            browser.call("Target.attachToTarget", json!({"targetId": target, "flatten": true}))["sessionId"].take();
        for domain in ["Page", "Runtime", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser
    }

    pub fn open(&mut self, page: &Path) {
        let url = format!("file://{}", page.display());
        self.call("Page.navigate", json!({"url": url}));
        while self.evaluate("document.readyState + location.protocol") != "completefile:" {}
    }

    /// The value of a JavaScript expression, awaited if it is a promise.
    pub fn evaluate(&mut self, expression: &str) -> Value {
        let parameters = json!({"expression": expression, "awaitPromise": true, "returnByValue": true});
        let mut answer = self.call("Runtime.evaluate", parameters);
        assert!(answer["exceptionDetails"].is_null(), "{expression}: {answer}");
        answer["result"]["value"].take()
    }

    /// Panics if the page throws, or logs an error such as a blocked request, in the meantime.
    fn call(&mut self, method: &str, parameters: Value) -> Value {
        const ABSENT: &str = "Chromium has gone or did not start; install it, or name it in $CHROMIUM";
        let mut request = json!({"id": 1, "method": method, "params": parameters});
        if !self.session.is_null() {
            request["sessionId"] = self.session.clone();
        }
        self.process.stdin.as_ref().unwrap().write_all(format!("{request}\0").as_bytes()).expect(ABSENT);
        loop {
            let mut bytes = Vec::new();
            self.answers.read_until(0, &mut bytes).unwrap();
            bytes.pop().expect(ABSENT);
            let mut message: Value = serde_json::from_slice(&bytes).unwrap();
            let fault =
                message["method"] == "Runtime.exceptionThrown" || message["params"]["entry"]["level"] == "error";
            assert!(!fault && message["error"].is_null(), "{message}");
            if message["id"] == 1 {
                return message["result"].take();
            }
        }
    }
}

impl Drop for Browser {
    /// Chromium ends with its helpers when the pipe closes.
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        let _ = self.process.wait();
    }
}
