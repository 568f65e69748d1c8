//! Replacing a file in one step.

use std::{fs::File, io, path::Path};

/// Has `write` fill a new file beside `path`, and then renames that to `path`.
///
/// Until then its name ends in `suffix`, and it is locked. One that is not locked was left by a
/// killed process. There is no sync: after a crash of the machine, a checksum tells a torn file.
pub fn write_whole(
    path: &Path,
    suffix: &str,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let mut partial = tempfile::Builder::new()
        .suffix(suffix)
        .make_in(folder.unwrap_or(Path::new(".")), |name| File::create_new(name))
        // The full error names the temporary file, which means nothing to the reader.
        .map_err(|error| io::Error::from(error.kind()))?;
    // A file system without locks only loses the tidying up.
    let _ = partial.as_file().lock();
    write(partial.as_file_mut())?;
    partial.persist(path).map(drop).map_err(|failure| failure.error)
}
