//! `report.html`, as a browser shows it.

use std::fs;

use crate::{
    bodies::{AFLOAT, with_shipped_meshes},
    browser::Browser,
    support::{DAM, Folder, assert_near, wait_until},
};

/// Moves the slider, waits for that frame, and gives the share of the picture that is clearly blue.
fn blue_share(browser: &mut Browser, frame: usize, time: f64) -> f64 {
    let script = format!(
        "(async () => {{
            const slider = document.querySelector('input[type=range]'), clock = document.querySelector('output');
            slider.value = {frame};
            slider.dispatchEvent(new Event('input'));
            clock.textContent = '';
            for (let tries = 0; clock.textContent !== 't = {time}'; tries++) {{
                if (tries > 3000) throw new Error(clock.textContent);
                await new Promise((resume) => setTimeout(resume, 10));
            }}
            const canvas = document.querySelector('canvas');
            const pixels = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
            return 4 * pixels.filter((red, i) => i % 4 === 0 && pixels[i + 2] - red > 87).length / pixels.length;
        }})()"
    );
    browser.evaluate(&script).as_f64().unwrap()
}

fn text(browser: &mut Browser, selector: &str) -> String {
    browser.evaluate(&format!("document.querySelector('{selector}').textContent")).as_str().unwrap().into()
}

#[test]
fn the_page_shows_the_water_the_verdicts_and_measurements_and_keeps_text_as_text() {
    const MARKUP: &str = "</script><img src=x onerror=alert(1)>";
    let extra = format!("description: '{MARKUP}'\nexpect: [{{probe: front, at_least: 9, source: '{MARKUP}'}}]\n");
    let folder = Folder::with_case(&(DAM.replace("report: false", "fields: false") + &extra));
    folder.run(3, "out", &[]).succeeds().says("report.html");
    folder.write("tank.csv", format!("\u{feff}# run 4\r\nt;Front [m];{MARKUP}\r\n0,02;0,21;1\r\n0,08;0,26;2\r\n"));
    folder.spindrift(1, &["report", "out", "--compare", "tank.csv"]).succeeds().says("out/report.html");

    let mut browser = Browser::start();
    browser.open(&folder.path("out/report.html"));
    for (frame, time) in [(0, 0.0), (4, 0.1)] {
        assert_near(blue_share(&mut browser, frame, time), 0.2 * 0.3 / (0.6 * 0.45), 0.015);
    }
    assert!(text(&mut browser, "#probes .plot").contains("Front [m] (tank.csv)"));
    assert_eq!(browser.evaluate("document.querySelector('path.dots').getAttribute('d').split('M').length"), 3);
    assert!(text(&mut browser, "#expectations").contains("missed"));
    for selector in ["main > p", "#expectations", "#probes", "#set-up"] {
        assert!(text(&mut browser, selector).contains(MARKUP), "{selector}");
    }
    assert_eq!(browser.evaluate("document.images.length + document.querySelectorAll('[d*=NaN]').length"), 0);

    folder.write("words.csv", "time,front\nsoon,far\n");
    folder.spindrift(1, &["report", "out", "--compare", "words.csv"]).refuses("words.csv");
}

#[test]
fn a_3d_surface_is_drawn_and_turns_without_webgl() {
    let folder = Folder::with_case(
        "
mesh: {box: {min: [0, 0, 0], max: [1, 0.6, 0.6], cells: [10, 6, 6], element: tet}}
velocity: [0, 0, 0]
initial: {fill: [{sphere: {center: [0.3, 0.3, 0.3], radius: 0.22}}]}
boundaries: {default: slip}
time: {end: 0.1, step: 0.1}
output: {every: 0.1}",
    );
    folder.run(2, "out", &[]).succeeds();
    let mut browser = Browser::start();
    browser.open(&folder.path("out/report.html"));
    let mut picture = |action: &str| {
        browser.evaluate(action);
        assert!((0.01..0.3).contains(&blue_share(&mut browser, 0, 0.0)));
        browser.evaluate("document.querySelector('canvas').toDataURL()")
    };
    let turn = "document.querySelector('canvas').dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowLeft'}))";
    assert!(picture("0") != picture(turn));
}

#[test]
fn live_killed_and_restarted_runs_have_a_report() {
    let folder = Folder::with_case(DAM);
    let arguments = ["run", "case.yaml", "-o", "out", "--set", "time.end=1e4", "--set", "checkpoint.every=0.05"];
    let mut child = folder.command(1, &arguments).spawn().unwrap();
    wait_until(&mut child, || folder.list("out/preview").len() > 7);
    let reported = folder.spindrift(1, &["report", "out"]);
    child.kill().unwrap();
    child.wait().unwrap();
    reported.succeeds();
    let mut browser = Browser::start();
    browser.open(&folder.path("out/report.html"));
    assert_eq!(text(&mut browser, ".badge"), "running");
    assert!(blue_share(&mut browser, 2, 0.05) > 0.2);

    // A new run leaves no frame of the old one, and a restart adds only its own.
    folder.run(1, "out", &["--overwrite", "--set", "time.end=0.05"]).succeeds();
    folder.run(1, "out", &["--restart"]).succeeds();
    let frames = folder.list("out/preview");
    assert_eq!(frames.len(), 1 + 5);

    // What a crash may leave: a cut-off frame, no probes, and a summary that says so.
    folder.write(&format!("out/preview/{}", frames[2]), "{\"phi\"");
    fs::remove_file(folder.path("out/probes.csv")).unwrap();
    let mut summary = folder.json("out/summary.json");
    (summary["status"], summary["message"]) = ("failed".into(), "the step fell to nothing".into());
    folder.write("out/summary.json", summary.to_string());
    folder.spindrift(1, &["report", "out"]).succeeds();
    fs::rename(folder.path("out/report.html"), folder.path("alone.html")).unwrap();
    let mut browser = Browser::start();
    browser.open(&folder.path("alone.html"));
    assert_eq!(text(&mut browser, ".message"), "the step fell to nothing");
    assert!(blue_share(&mut browser, 3, 0.1) > 0.2);
}

#[test]
fn a_body_and_its_lines_move_in_the_picture() {
    let folder = with_shipped_meshes(&AFLOAT.replace("report: false", "report: true"));
    let towed = ["--set", "bodies.box.motion={translation: [0.625*t^2, 0]}", "--set", "bodies.box.start={}"];
    folder.run(2, "out", &towed).succeeds();
    let mut browser = Browser::start();
    browser.open(&folder.path("out/report.html"));
    for (frame, time, shift) in [(0, 0.0, 0.0), (4, 0.4, 0.1)] {
        blue_share(&mut browser, frame, time);
        let found = browser.evaluate(
            "(() => {
                const canvas = document.querySelector('canvas'), solid = [];
                const pixels = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
                let lines = 0;
                for (let at = 0; at < pixels.length; at += 4) {
                    if (pixels[at] === 140 && pixels[at + 2] === 152) solid.push(((at / 4) % canvas.width) / canvas.width);
                    if (pixels[at] > pixels[at + 2] + 60) lines++;
                }
                return [solid.reduce((sum, x) => sum + x) / solid.length, lines / canvas.width];
            })()",
        );
        assert_near(3.0 * found[0].as_f64().unwrap() - 1.5, shift, 0.01);
        assert!(found[1].as_f64().unwrap() > 0.5, "{found}");
    }
    assert!(text(&mut browser, "#waves").contains("box_x") && text(&mut browser, "#probes").contains("box_tension_2"));
}
