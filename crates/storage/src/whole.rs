//! Replacing a file in one step.

use std::{fs::File, io, path::Path};

use crate::sync::{folder_of, sync, sync_folder_of};

/// Has `write` fill a new file beside `path`, and then renames that to `path`.
///
/// Until then its name ends in `suffix`, and it is locked. One that is not locked was left by a
/// killed process. It is on the disk before it takes the name, so a power cut leaves the old file or
/// the new.
pub fn write_whole(
    path: &Path,
    suffix: &str,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let mut partial = tempfile::Builder::new()
        .suffix(suffix)
        .make_in(folder_of(path), |name| File::create_new(name))
        // The full error names the temporary file, which means nothing to the reader.
        .map_err(|error| io::Error::from(error.kind()))?;
    // A file system without locks only loses the tidying up.
    let _ = partial.as_file().lock();
    write(partial.as_file_mut())?;
    sync(partial.as_file())?;
    partial.persist(path).map_err(|failure| failure.error)?;
    sync_folder_of(path);
    Ok(())
}
