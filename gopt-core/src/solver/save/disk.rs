//! Reading files, and replacing them so that a crash leaves the old one or the new one.

use super::FileFault;
use crate::solver::Error;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

fn error(path: &Path, fault: impl Into<FileFault>) -> Error {
    Error::File { path: path.to_owned(), fault: fault.into() }
}

pub(super) fn read<T>(path: &Path, parse: impl FnOnce(&mut dyn Read) -> Result<T, FileFault>) -> Result<T, Error> {
    let file = File::open(path).map_err(|cause| error(path, cause))?;
    parse(&mut BufReader::new(file)).map_err(|fault| error(path, fault))
}

/// Opens the empty file that will replace `path`. It has a fixed name, so that crashes leave one of them at most.
fn draft(path: &Path) -> io::Result<(PathBuf, File)> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let mut name = path.file_name().ok_or(io::ErrorKind::InvalidFilename)?.to_owned();
    name.push(".partial");
    let draft = path.with_file_name(name);
    let file = File::options().write(true).create(true).truncate(false).open(&draft)?;
    // Some network file systems have no locks. Saving there is still better than not saving.
    if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) || !draft.exists() {
        return Err(io::Error::new(io::ErrorKind::ResourceBusy, "another search is saving to it"));
    }
    file.set_len(0)?;
    Ok((draft, file))
}

/// Finds out now, and not after hours of work, whether `path` can be written.
pub(super) fn try_out(path: &Path) -> Result<(), Error> {
    draft(path).and_then(|(draft, _lock)| fs::remove_file(draft)).map_err(|cause| error(path, cause))
}

pub(super) fn replace(path: &Path, write: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let (draft, file) = draft(path).map_err(|cause| error(path, cause))?;
    let mut sink = BufWriter::new(&file);
    let written = write(&mut sink).and_then(|()| sink.flush()).and_then(|()| file.sync_all());
    if let Err(cause) = written.and_then(|()| fs::rename(&draft, path)) {
        fs::remove_file(&draft).unwrap_or_default();
        return Err(error(path, cause));
    }
    // Makes the new name survive a power cut, where a directory can be opened at all.
    let directory = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    File::open(directory).and_then(|directory| directory.sync_all()).unwrap_or_default();
    Ok(())
}
