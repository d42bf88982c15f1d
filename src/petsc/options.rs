//! PETSc's database of options.

use std::ptr;

use super::{
    World,
    ffi::{self, raw},
};
use crate::error::{Error, Result};

/// PETSc reads the options that start so when it ends.
const READ_AT_THE_END: [&str; 5] = ["log_view", "malloc_", "memory_view", "objects_dump", "citations"];
/// These list the options at the end, by which time a scope's are gone.
const LISTINGS: [&str; 2] = ["options_left", "options_view"];

/// Whether an option only prints or saves something, and takes a viewer for its value.
pub fn only_shows(name: &str) -> bool {
    name.split('_').any(|word| word == "view" || word == "monitor")
        || name.contains("converged_reason")
        || name.contains("converged_rate")
}

/// Options that give way to those already set, and that are withdrawn when the scope is dropped.
pub struct OptionScope {
    world: World,
    added: Vec<String>,
}

impl OptionScope {
    pub fn new(world: &World) -> Self {
        Self { world: world.clone(), added: Vec::new() }
    }

    /// Adds an option that the user wrote, and says whether it was new.
    pub fn add(&mut self, name: &str, value: &str) -> Result<bool> {
        if self.world.option(name).is_some() {
            return Ok(false);
        }
        let (key, text) = (ffi::c_string(&format!("-{name}"))?, ffi::c_string(value)?);
        let value = if value.is_empty() { ptr::null() } else { text.as_ptr() };
        // SAFETY: PETSc copies both strings.
        ffi::check(unsafe { raw::PetscOptionsSetValue(ptr::null_mut(), key.as_ptr(), value) })?;
        // PETSc looks for these when it starts, which is over.
        // SAFETY: PETSc is initialised.
        unsafe {
            match name {
                "log_view" => ffi::check(raw::PetscLogDefaultBegin())?,
                "memory_view" => ffi::check(raw::PetscMemorySetGetMaximumUsage())?,
                _ => {}
            }
        }
        if !READ_AT_THE_END.iter().any(|late| name.starts_with(late)) {
            self.added.push(name.to_owned());
        }
        Ok(true)
    }

    /// Adds one of our own defaults.
    pub fn add_default(&mut self, name: &str, value: &str) -> Result<()> {
        if self.add(name, value)? {
            self.world.runtime.defaults.borrow_mut().insert(name.to_ascii_lowercase());
        }
        Ok(())
    }
}

impl Drop for OptionScope {
    fn drop(&mut self) {
        let [left, view] = LISTINGS.map(|name| {
            self.added.iter().any(|added| added == name) && self.world.option(name).as_deref() != Some("false")
        });
        if view {
            // SAFETY: null stands for the global options and for standard output.
            unsafe { raw::PetscOptionsView(ptr::null_mut(), ptr::null_mut()) };
        }
        if left && self.world.is_root() {
            let unused = self.world.unused_options();
            println!(
                "Unused PETSc options: {}",
                if unused.is_empty() { "none".into() } else { format!("-{}", unused.join(" -")) }
            );
        }
        self.added.iter().for_each(|name| self.world.withdraw_option(name));
    }
}

impl World {
    /// Every option now set, by name without the dash.
    pub(crate) fn options_in_force(&self) -> Vec<(String, String)> {
        let mut all = ptr::null_mut();
        // SAFETY: PETSc returns a terminated string. It is small and asked for a few times a run, so it is not freed.
        let line = unsafe {
            raw::PetscOptionsGetAll(ptr::null_mut(), &mut all);
            ffi::text(all)
        };
        let mut options = parse(&line);
        options.retain(|(name, _)| name != "no_signal_handler");
        options
    }

    /// The value of an option. Asking does not mark it as used.
    pub(crate) fn option(&self, name: &str) -> Option<String> {
        self.options_in_force().into_iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value)
    }

    pub(crate) fn withdraw_option(&self, name: &str) {
        self.runtime.defaults.borrow_mut().remove(&name.to_ascii_lowercase());
        if let Ok(key) = ffi::c_string(&format!("-{name}")) {
            // SAFETY: the string is valid for the call.
            unsafe { raw::PetscOptionsClearValue(ptr::null_mut(), key.as_ptr()) };
        }
    }

    /// The options that the user has set.
    pub(crate) fn users_options(&self) -> Vec<(String, String)> {
        let (mut options, defaults) = (self.options_in_force(), self.runtime.defaults.borrow());
        options.iter_mut().for_each(|(name, _)| name.make_ascii_lowercase());
        options.retain(|(name, _)| !defaults.contains(name));
        options
    }

    /// Whether the user has set any option that starts with `prefix`.
    pub(crate) fn has_users_option(&self, prefix: &str) -> bool {
        self.users_options().iter().any(|(name, _)| name.starts_with(prefix))
    }

    /// The user's options that start with one of the prefixes and may act on a solve, as they would be typed.
    pub(crate) fn quote_options(&self, prefixes: &[&str]) -> String {
        let acts =
            |(name, _): &(String, String)| prefixes.iter().any(|prefix| name.starts_with(prefix)) && !only_shows(name);
        let typed = self
            .users_options()
            .into_iter()
            .filter(acts)
            .map(|(name, value)| format!("-{name} {value}").trim_end().to_owned());
        typed.collect::<Vec<_>>().join(" ")
    }

    /// Checks a collective call that the options under a prefix steer, and names those if it fails.
    pub(super) fn check_under(&self, prefix: &str, code: raw::PetscErrorCode) -> Result<()> {
        self.runtime.settle(ffi::check(code).map_err(|error| {
            let given = self.users_options().into_iter().filter(|(name, _)| name.starts_with(prefix));
            let given: Vec<_> = given.map(|(name, value)| format!("-{name} {value}").trim_end().to_owned()).collect();
            let given = if given.is_empty() { self.quote_options(&[""]) } else { given.join(" ") };
            let cause = error.to_string();
            match given.is_empty() {
                true => error,
                false => {
                    Error::new(error.kind(), format!("{}; change or remove `{given}`", cause.trim_end_matches('.')))
                }
            }
        }))
    }

    /// The user's options, by name without the dash, that nothing has asked for so far.
    pub(crate) fn unused_options(&self) -> Vec<String> {
        let (mut count, mut names, mut values) = (0, ptr::null_mut(), ptr::null_mut());
        // SAFETY: PETSc lends `count` terminated strings until they are restored.
        let mut unused: Vec<String> = unsafe {
            raw::PetscOptionsLeftGet(ptr::null_mut(), &mut count, &mut names, &mut values);
            let unused = (0..count as usize).map(|i| ffi::text(*names.add(i))).collect();
            raw::PetscOptionsLeftRestore(ptr::null_mut(), &mut count, &mut names, &mut values);
            unused
        };
        let defaults = self.runtime.defaults.borrow();
        unused.retain(|name| {
            !defaults.contains(&name.to_ascii_lowercase())
                && !READ_AT_THE_END.iter().chain(&LISTINGS).any(|late| name.starts_with(late))
        });
        unused
    }
}

/// Splits `-name value -flag` into pairs. A dash that starts a number starts a value.
pub fn parse(line: &str) -> Vec<(String, String)> {
    let mut options: Vec<(String, String)> = Vec::new();
    for word in line.split_whitespace() {
        match (word.strip_prefix('-').filter(|name| name.starts_with(char::is_alphabetic)), options.last_mut()) {
            (Some(name), _) => options.push((name.to_owned(), String::new())),
            (None, Some((_, value))) if value.is_empty() => value.push_str(word),
            (None, Some((_, value))) => *value = format!("{value} {word}"),
            (None, None) => {}
        }
    }
    options
}

#[cfg(test)]
mod tests {
    #[test]
    fn flags_and_negative_values_are_told_apart() {
        let options = super::parse("-log_view -shift -1e-3 -pc_type lu ");
        let expected = [("log_view", ""), ("shift", "-1e-3"), ("pc_type", "lu")];
        assert_eq!(options, expected.map(|(name, value)| (name.to_owned(), value.to_owned())));
    }
}
