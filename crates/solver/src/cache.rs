//! Tables that are kept: in memory, and in a folder if there is one.

use std::{
    collections::HashMap,
    fmt, fs,
    io::ErrorKind,
    ops::ControlFlow,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

use heuristics::pdb::{Partition, Pattern, PatternDatabase, PdbError, Table};
use search_core::Cancel;

use crate::{SolveError, machine::free_memory};

/// Something that a person who waits for tables would want to know.
#[derive(Debug)]
#[non_exhaustive]
pub enum Notice<'a> {
    /// The work so far shows that the larger tables of this partition will pay.
    Upgrading(&'a str),
    /// This share of a table is built. The first notice has 0, and the last 1.
    Building(&'a Pattern, f64),
    /// A cached file could not be used, and the table is built again.
    Rebuilding(&'a PdbError),
    /// A table could not be saved, and serves this process alone.
    NotSaved(&'a PdbError),
}

type Listener = Box<dyn Fn(&Notice<'_>) + Send + Sync>;

/// Where tables come from: memory, then the folder, then the builder.
///
/// ```
/// use heuristics::pdb::Partition;
/// use solver::TableCache;
///
/// let folder = tempfile::tempdir()?;
/// let cache = TableCache::in_folder(folder.path());
/// cache.database(&Partition::parse("4-4", &"123/456/780".parse()?)?, &Default::default())?;
/// assert_eq!(cache.files()?.len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct TableCache {
    folder: Option<PathBuf>,
    tables: Mutex<HashMap<Pattern, Arc<Table>>>,
    listener: Option<Listener>,
}

impl TableCache {
    /// A cache that never touches the disk.
    pub fn new() -> Self {
        Self::default()
    }

    /// A cache that keeps its tables in `folder`, which it makes when it needs to.
    pub fn in_folder(folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()), ..Self::default() }
    }

    /// The folder that `tiles` uses: `TILES_CACHE_DIR`, or `tiles` in the platform's cache folder.
    pub fn usual_folder() -> Option<PathBuf> {
        let chosen = std::env::var_os("TILES_CACHE_DIR").filter(|folder| !folder.is_empty());
        chosen.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("tiles")))
    }

    /// Tells `listener` what the cache is doing.
    #[must_use]
    pub fn on_notice(self, listener: impl Fn(&Notice<'_>) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Box::new(listener)), ..self }
    }

    /// The folder, if there is one.
    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// The file of a table, whether or not it exists.
    pub fn path(&self, pattern: &Pattern) -> Option<PathBuf> {
        Some(self.folder()?.join(format!("{pattern}.pdb")))
    }

    pub(crate) fn tell(&self, notice: &Notice<'_>) {
        self.listener.as_ref().inspect(|listener| listener(notice));
    }

    /// The tables of `partition` that would have to be built.
    pub(crate) fn missing(&self, partition: &Partition) -> Vec<Pattern> {
        let tables = self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        let is_kept =
            |p: &Pattern| tables.contains_key(p) || self.path(p).is_some_and(|path| path.is_file());
        partition.patterns().into_iter().filter(|pattern| !is_kept(pattern)).collect()
    }

    /// Refuses, at once, tables that this machine cannot build and hold.
    pub(crate) fn check_room(&self, partition: &Partition) -> Result<(), PdbError> {
        let Some(largest) = self.missing(partition).iter().map(Pattern::bytes).max() else {
            return Ok(());
        };
        let bytes: u64 = partition.patterns().iter().map(Pattern::bytes).sum();
        let (needed, free) = (bytes + 2 * largest, free_memory());
        if needed > free { Err(PdbError::TooLarge { bytes, needed, free }) } else { Ok(()) }
    }

    /// The database of `partition`. Tables that are not kept are built, unless `cancel` is raised.
    pub fn database(
        &self,
        partition: &Partition,
        cancel: &Cancel,
    ) -> Result<PatternDatabase, PdbError> {
        self.check_room(partition)?;
        let mut tables = self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        PatternDatabase::from_tables(partition, |pattern| {
            let table = match tables.get(pattern) {
                Some(table) => Arc::clone(table),
                None => Arc::new(self.fetch(pattern, cancel)?),
            };
            tables.insert(*pattern, Arc::clone(&table));
            Ok(table)
        })
    }

    fn fetch(&self, pattern: &Pattern, cancel: &Cancel) -> Result<Table, PdbError> {
        let path = self.path(pattern);
        match path
            .as_ref()
            .filter(|path| path.exists())
            .map(|path| Table::load(path, Some(pattern)))
        {
            Some(Ok(table)) => return Ok(table),
            Some(Err(error)) => self.tell(&Notice::Rebuilding(&error)),
            None => {}
        }
        self.tell(&Notice::Building(pattern, 0.0));
        let table = Table::build(pattern, |share| {
            self.tell(&Notice::Building(pattern, share.clamp(0.001, 0.999)));
            if cancel.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        self.tell(&Notice::Building(pattern, 1.0));
        let table = table?;
        if let Some((folder, path)) = self.folder().zip(path) {
            let made = fs::create_dir_all(folder)
                .map_err(|source| PdbError::Io { path: folder.into(), source });
            self.sweep();
            if let Err(error) = made.and_then(|()| table.save(path)) {
                self.tell(&Notice::NotSaved(&error));
            }
        }
        Ok(table)
    }

    fn with_extension(&self, extension: &str) -> Result<Vec<PathBuf>, SolveError> {
        let Some(folder) = self.folder() else { return Ok(Vec::new()) };
        let entries = match fs::read_dir(folder) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries.map_err(SolveError::io(folder))?,
        };
        let paths = entries.flatten().map(|entry| entry.path());
        let mut paths: Vec<_> =
            paths.filter(|path| path.to_string_lossy().ends_with(extension)).collect();
        paths.sort();
        Ok(paths)
    }

    /// Removes what killed processes left half written. A live writer holds its file's lock.
    fn sweep(&self) {
        for path in self.with_extension(".pdb.partial").unwrap_or_default() {
            let is_dead = |file: fs::File| {
                file.try_lock().is_ok() && file.metadata().is_ok_and(|m| m.len() > 0)
            };
            if fs::File::open(&path).is_ok_and(is_dead) {
                let _ = fs::remove_file(path);
            }
        }
    }

    /// The table files in the folder. Other files that end in `.pdb` are not among them.
    pub fn files(&self) -> Result<Vec<(PathBuf, Pattern)>, SolveError> {
        self.sweep();
        let named = |path: PathBuf| Some((path.clone(), path.file_stem()?.to_str()?.parse().ok()?));
        Ok(self.with_extension(".pdb")?.into_iter().filter_map(named).collect())
    }
}

impl fmt::Debug for TableCache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TableCache").field("folder", &self.folder).finish_non_exhaustive()
    }
}
