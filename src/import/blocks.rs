//! Reading a large text file on all cores, without ever holding the whole of it.
//!
//! Each job takes the next block of whole lines from the file and parses it. The results are then
//! merged in the file's order, so the outcome does not depend on the threads.

use super::assets::Assets;
use crate::files::{self, OpenFile, Problem, Source, decode_owned, looks_like_utf16};
use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

const BLOCK_BYTES: usize = 4 << 20;

/// Parses each block alone, and gives the results to `merge` in order, each with its text. The
/// error is the first in the file.
pub(super) fn read_in_blocks<T: Send>(
    path: &Path,
    assets: &mut Assets,
    parse: impl Fn(&Source) -> Result<T, Problem> + Sync,
    merge: impl FnMut(&Source, T) -> Result<(), Problem> + Send,
) -> Result<(), Problem> {
    assets.watch(path);
    let unreadable = |error: io::Error| Problem::unreadable(path, &error);
    let cutter = Cutter::new(files::open(path).map_err(unreadable)?);
    let jobs = vec![(); cutter.block_count];
    let cutter = Mutex::new(cutter);
    let queue = Mutex::new(Queue {
        merge,
        waiting: BTreeMap::new(),
        merged: 0,
        outcome: Ok(()),
    });
    let has_failed = AtomicBool::new(false);

    assets.in_parallel(jobs, |()| {
        if has_failed.load(Ordering::Relaxed) {
            return;
        }
        let (number, block) = lock(&cutter).next_block();
        let parsed = block.map_err(unreadable).and_then(|block| {
            let source = Source::after_lines(path, decode_owned(block.bytes), block.lines_before);
            parse(&source).map(|parsed| (source, parsed))
        });
        let mut queue = lock(&queue);
        queue.add(number, parsed);
        has_failed.store(queue.outcome.is_err(), Ordering::Relaxed);
    });
    let queue = queue.into_inner().unwrap_or_else(PoisonError::into_inner);
    queue.outcome
}

/// A job's panic reaches the caller through the pool, so a poisoned lock needs no report of its own.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The blocks that were parsed before their turn to be merged.
struct Queue<T, M> {
    merge: M,
    waiting: BTreeMap<usize, Result<(Source, T), Problem>>,
    merged: usize,
    outcome: Result<(), Problem>,
}

impl<T, M: FnMut(&Source, T) -> Result<(), Problem>> Queue<T, M> {
    fn add(&mut self, number: usize, parsed: Result<(Source, T), Problem>) {
        self.waiting.insert(number, parsed);
        while self.outcome.is_ok()
            && let Some(next) = self.waiting.remove(&self.merged)
        {
            self.outcome = next.and_then(|(source, parsed)| (self.merge)(&source, parsed));
            self.merged += 1;
        }
    }
}

struct Block {
    bytes: Vec<u8>,
    lines_before: usize,
}

/// Cuts a file into blocks of whole lines.
struct Cutter {
    file: OpenFile,
    block_count: usize,
    blocks_taken: usize,
    lines_taken: usize,
    /// What has been read since the last cut.
    unfinished: Vec<u8>,
    /// In UTF-16 a byte does not tell where a line ends, so the last block gets all of the file.
    is_utf16: bool,
}

impl Cutter {
    fn new(file: OpenFile) -> Self {
        Self {
            block_count: file.length.div_ceil(BLOCK_BYTES).max(1),
            file,
            blocks_taken: 0,
            lines_taken: 0,
            unfinished: Vec::new(),
            is_utf16: false,
        }
    }

    /// A block and its number. It is empty where one line is longer than a block.
    fn next_block(&mut self) -> (usize, io::Result<Block>) {
        self.blocks_taken += 1;
        (self.blocks_taken - 1, self.read_block())
    }

    fn read_block(&mut self) -> io::Result<Block> {
        let searched = self.unfinished.len();
        self.unfinished.reserve(BLOCK_BYTES.min(self.file.length));
        let mut reader = self.file.reader.by_ref().take(BLOCK_BYTES as u64);
        reader.read_to_end(&mut self.unfinished)?;
        if self.blocks_taken == 1 {
            self.is_utf16 = looks_like_utf16(&self.unfinished);
        }

        let cut = if self.blocks_taken == self.block_count {
            Some(self.unfinished.len())
        } else if self.is_utf16 {
            None
        } else {
            last_line_end(&self.unfinished, searched)
        };
        let mut bytes = Vec::new();
        if let Some(cut) = cut {
            let after = self.unfinished.split_off(cut);
            bytes = std::mem::replace(&mut self.unfinished, after);
        }
        let lines_before = self.lines_taken;
        self.lines_taken += memchr::memchr_iter(b'\n', &bytes).count();
        Ok(Block {
            bytes,
            lines_before,
        })
    }
}

/// Just after the last line, from `start` on, that no backslash continues.
fn last_line_end(bytes: &[u8], start: usize) -> Option<usize> {
    let is_continued = |line_feed: usize| {
        let mut line = bytes[..line_feed].iter().rev();
        line.find(|byte| !matches!(byte, b' ' | b'\t' | b'\r')) == Some(&b'\\')
    };
    let line_feeds = memchr::memrchr_iter(b'\n', &bytes[start..]);
    let last = line_feeds
        .map(|at| start + at)
        .find(|&at| !is_continued(at))?;
    Some(last + 1)
}
