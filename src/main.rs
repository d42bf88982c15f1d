fn main() -> std::process::ExitCode {
    spindrift::command_line()
}
