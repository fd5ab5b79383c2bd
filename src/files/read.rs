//! Reading files, from the disk or from those built into the program.

use super::built_in;
use super::problem::Problem;
use super::text::{Source, decode_owned};
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

pub(crate) const MAX_FILE_BYTES: u64 = 2 << 30;

/// A file that is ready to be read. It ends at `length`, even if it grows meanwhile.
pub(crate) struct OpenFile {
    pub reader: Box<dyn Read + Send>,
    pub length: usize,
}

pub(crate) fn read(path: &Path) -> io::Result<Cow<'static, [u8]>> {
    if let Some(bytes) = built_in::contents(path) {
        return Ok(bytes.into());
    }
    let mut file = open(path)?;
    let mut bytes = Vec::with_capacity(file.length);
    file.reader.read_to_end(&mut bytes)?;
    Ok(bytes.into())
}

/// Opens a regular file. Anything else, such as a pipe or a device, could block or never end.
pub(crate) fn open(path: &Path) -> io::Result<OpenFile> {
    if let Some(bytes) = built_in::contents(path) {
        return Ok(OpenFile {
            reader: Box::new(bytes),
            length: bytes.len(),
        });
    }
    let metadata = match path.metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return Err(io::Error::new(ErrorKind::NotFound, "it does not exist"));
        }
        result => result?,
    };
    if metadata.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let length = metadata.len();
    if length > MAX_FILE_BYTES {
        return Err(io::Error::other(
            "it is larger than the file size limit of 2 GiB",
        ));
    }
    Ok(OpenFile {
        reader: Box::new(File::open(path)?.take(length)),
        length: length as usize,
    })
}

impl Source {
    /// Reads a text file, in whichever encoding it has.
    pub fn read(path: &Path) -> Result<Self, Problem> {
        let bytes = read(path).map_err(|error| Problem::unreadable(path, &error))?;
        Ok(Self::new(path, decode_owned(bytes.into_owned())))
    }
}
