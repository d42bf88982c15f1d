//! PETSc's database of options.

use std::ptr;

use super::{
    World,
    ffi::{self, raw},
};
use crate::error::Result;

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
        if name == "log_view" {
            // PETSc looks for this one when it starts, which is over, and when it ends, which is after this scope.
            // SAFETY: PETSc is initialised.
            ffi::check(unsafe { raw::PetscLogDefaultBegin() })?;
        } else {
            self.added.push(name.to_owned());
        }
        Ok(true)
    }

    /// Adds one of our own defaults.
    pub fn add_default(&mut self, name: &str, value: &str) -> Result<()> {
        if self.add(name, value)? {
            self.world.runtime.defaults.borrow_mut().insert(name.to_owned());
        }
        Ok(())
    }
}

impl Drop for OptionScope {
    fn drop(&mut self) {
        for name in &self.added {
            self.world.runtime.defaults.borrow_mut().remove(name);
            if let Ok(key) = ffi::c_string(&format!("-{name}")) {
                // SAFETY: the string is valid for the call.
                unsafe { raw::PetscOptionsClearValue(ptr::null_mut(), key.as_ptr()) };
            }
        }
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

    /// Whether the user has set any option that starts with `prefix`.
    pub(crate) fn has_users_option(&self, prefix: &str) -> bool {
        let defaults = self.runtime.defaults.borrow();
        self.options_in_force().iter().any(|(name, _)| name.starts_with(prefix) && !defaults.contains(name))
    }

    /// The user's options, by name without the dash, that nothing has asked for so far.
    pub(crate) fn unused_options(&self) -> Vec<String> {
        const READ_AT_THE_END: [&str; 7] =
            ["log_view", "options_left", "options_view", "malloc_", "memory_view", "objects_dump", "citations"];
        let (mut count, mut names, mut values) = (0, ptr::null_mut(), ptr::null_mut());
        // SAFETY: PETSc lends `count` terminated strings until they are restored.
        let mut unused: Vec<String> = unsafe {
            raw::PetscOptionsLeftGet(ptr::null_mut(), &mut count, &mut names, &mut values);
            let unused = (0..count as usize).map(|i| ffi::text(*names.add(i))).collect();
            raw::PetscOptionsLeftRestore(ptr::null_mut(), &mut count, &mut names, &mut values);
            unused
        };
        let defaults = self.runtime.defaults.borrow();
        unused.retain(|name| !defaults.contains(name) && !READ_AT_THE_END.iter().any(|late| name.starts_with(late)));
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
