//! The imports of `src/` have no circle, neither between files nor between folders.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use syn::{Item, UseTree, Visibility};

/// A module or an item, from the root of the crate.
type Name = Vec<String>;
type Imports = BTreeMap<Name, BTreeSet<Name>>;

#[derive(Default)]
struct Module {
    defined: BTreeSet<String>,
    /// Each path, and whether it is exported again.
    uses: Vec<(Name, bool)>,
}

fn read(folder: &Path, name: &Name, modules: &mut BTreeMap<Name, Module>) {
    let candidates = [folder.with_extension("rs"), folder.join("mod.rs"), folder.join("lib.rs")];
    let text = candidates.iter().find_map(|path| fs::read_to_string(path).ok()).unwrap();
    let mut module = Module::default();
    for item in syn::parse_file(&text).unwrap().items {
        match item {
            Item::Mod(child) if child.content.is_none() && !child.ident.to_string().starts_with("test") => {
                let child = child.ident.to_string();
                // A parent needs no `use` to call into its child.
                let calls = |line: &str| {
                    !line.contains("use ")
                        && !line.contains("//")
                        && line.contains('(')
                        && line.split(|c| " (&|[".contains(c)).any(|word| word.starts_with(&format!("{child}::")))
                };
                if text.lines().any(calls) {
                    module.uses.push(([name.clone(), vec![child.clone()]].concat(), false));
                }
                read(&folder.join(&child), &[name.clone(), vec![child]].concat(), modules);
            }
            Item::Use(item) => flatten(&item.tree, name.clone(), &mut |path| {
                module.uses.push((path, !matches!(item.vis, Visibility::Inherited)))
            }),
            _ => {}
        }
    }
    // Macros define items too, so these are found in the text.
    let words: Vec<_> =
        text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).collect();
    let is_definition = |pair: &&[&str]| ["struct", "enum", "type", "trait", "fn", "const"].contains(&pair[0]);
    module.defined = words.windows(2).filter(is_definition).map(|pair| pair[1].to_owned()).collect();
    modules.insert(name.clone(), module);
}

fn flatten(tree: &UseTree, mut path: Name, visit: &mut dyn FnMut(Name)) {
    let (word, rest) = match tree {
        UseTree::Group(group) => return group.items.iter().for_each(|tree| flatten(tree, path.clone(), visit)),
        UseTree::Path(part) => (part.ident.to_string(), Some(&*part.tree)),
        UseTree::Name(last) => (last.ident.to_string(), None),
        UseTree::Rename(last) => (last.ident.to_string(), None),
        UseTree::Glob(_) => ("*".into(), None),
    };
    match word.as_str() {
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        "self" => {}
        _ => path.push(word),
    }
    match rest {
        Some(rest) => flatten(rest, path, visit),
        None => visit(path),
    }
}

/// The module that defines what a path names, or none if it is in another crate.
fn home(path: &[String], modules: &BTreeMap<Name, Module>) -> Option<Name> {
    let depth = (0..=path.len()).rev().find(|&depth| modules.contains_key(&path[..depth]))?;
    let (name, module) = (path[..depth].to_vec(), &modules[&path[..depth]]);
    let Some(item) = path.get(depth).filter(|item| !module.defined.contains(*item)) else { return Some(name) };
    let sources = module.uses.iter().filter(|(_, exported)| *exported).filter_map(|(used, _)| used.split_last());
    let mut sources = sources.filter(|(last, source)| {
        [item, "*"].contains(&last.as_str()) && *source != name && modules.contains_key(*source)
    });
    sources.find_map(|(_, source)| home(&[source, std::slice::from_ref(item)].concat(), modules))
}

/// Each import that leads back to where it came from.
fn circles(imports: &Imports) -> Vec<String> {
    let leads_to = |from: &Name, to: &Name| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![from]);
        while let Some(name) = open.pop() {
            open.extend(imports.get(name).into_iter().flatten().filter(|&used| seen.insert(used)));
        }
        seen.contains(to)
    };
    let all = imports.iter().flat_map(|(name, used)| used.iter().map(move |used| (name, used)));
    all.filter(|(name, used)| leads_to(used, name))
        .map(|(name, used)| format!("{} uses {}", name.join("::"), used.join("::")))
        .collect()
}

#[test]
fn imports_go_one_way() {
    let mut modules = BTreeMap::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Vec::new(), &mut modules);
    let (mut files, mut folders) = (Imports::new(), Imports::new());
    for (name, module) in &modules {
        for used in module.uses.iter().filter(|(_, exported)| !exported).filter_map(|(path, _)| home(path, &modules)) {
            // Below their common folder, the two lie in different files or folders.
            let common = name.iter().zip(&used).take_while(|(a, b)| a == b).count();
            if common < name.len().min(used.len()) {
                folders.entry(name[..=common].to_vec()).or_default().insert(used[..=common].to_vec());
            }
            if used != *name {
                files.entry(name.clone()).or_default().insert(used);
            }
        }
    }
    let named = |path: &str| path.split("::").map(String::from).collect::<Name>();
    assert!(
        files[&named("solver::step")].contains(&named("solver::stage::system")),
        "imports are followed to their home"
    );
    assert_eq!((circles(&files), circles(&folders)), (vec![], vec![]));
}
