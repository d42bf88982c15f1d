//! Distributed sparse matrices, filled in place.

use std::{ops::Range, ptr, rc::Rc};

use super::{
    Operator, World,
    ffi::{self, raw},
};
use crate::error::Result;

/// Compressed rows with ascending columns.
#[derive(Default)]
pub struct Rows<Column> {
    pub offsets: Vec<u32>,
    pub columns: Vec<Column>,
}

impl<Column> Rows<Column> {
    #[inline]
    pub fn count(&self) -> usize {
        self.offsets[self.offsets.len() - 1] as usize
    }

    #[inline]
    pub fn range(&self, row: usize) -> Range<usize> {
        self.offsets[row] as usize..self.offsets[row + 1] as usize
    }
}

/// Where a rank's rows have blocks, split as PETSc stores them.
///
/// A block's *slot* is its place in `inner`, or its place in `outer` plus the length of `inner`.
pub struct Pattern {
    pub first_row: usize,
    /// Columns that this rank owns, counted from its first. The list may go on past the last row's.
    pub inner: Rows<u32>,
    /// The other columns, by global index.
    pub outer: Rows<usize>,
}

impl Pattern {
    #[inline]
    pub fn rows(&self) -> usize {
        self.inner.offsets.len() - 1
    }

    pub fn slot_count(&self) -> usize {
        self.inner.count() + self.outer.columns.len()
    }

    /// The slots of a row in `inner` and in `outer`.
    #[inline]
    pub fn slots(&self, row: usize) -> [Range<usize>; 2] {
        self.slots_of_rows(row..row + 1)
    }

    #[inline(always)]
    pub fn slots_of_rows(&self, rows: Range<usize>) -> [Range<usize>; 2] {
        let (inner, outer, shift) = (&self.inner.offsets, &self.outer.offsets, self.inner.count());
        [
            inner[rows.start] as usize..inner[rows.end] as usize,
            outer[rows.start] as usize + shift..outer[rows.end] as usize + shift,
        ]
    }

    /// The slot of a global column in a row that has it.
    pub fn slot(&self, row: usize, column: usize) -> usize {
        let [inner, outer] = self.slots(row);
        match column.checked_sub(self.first_row).filter(|&local| local < self.rows()) {
            Some(local) => inner.start + self.inner.columns[inner].partition_point(|&other| (other as usize) < local),
            None => outer.start + self.outer.columns[self.outer.range(row)].partition_point(|&other| other < column),
        }
    }
}

/// The values of a matrix by slot; each block is stored by columns.
pub struct Entries<'a> {
    pub inner: &'a mut [f64],
    pub outer: &'a mut [f64],
}

impl Entries<'_> {
    /// The `size` values of a slot; `None` for a slot past the last, which stands for another rank's row.
    #[inline(always)]
    pub fn block(&mut self, slot: usize, size: usize) -> Option<&mut [f64]> {
        let start = slot * size;
        match start.checked_sub(self.inner.len()) {
            None => self.inner.get_mut(start..start + size),
            Some(start) => self.outer.get_mut(start..start + size),
        }
    }

    /// Zeroes these rows, whose blocks have `size` values.
    #[inline(always)]
    pub fn clear(&mut self, pattern: &Pattern, rows: Range<usize>, size: usize) {
        let values = |offsets: &[u32]| offsets[rows.start] as usize * size..offsets[rows.end] as usize * size;
        self.inner[values(&pattern.inner.offsets)].fill(0.0);
        self.outer[values(&pattern.outer.offsets)].fill(0.0);
    }

    #[inline(always)]
    pub fn reborrow(&mut self) -> Entries<'_> {
        Entries { inner: self.inner, outer: self.outer }
    }
}

type Access = unsafe extern "C" fn(raw::Mat, *mut *mut f64) -> raw::PetscErrorCode;

enum Storage {
    /// The sequential matrices that hold `inner` and `outer`; the second is null on one rank.
    Direct { parts: [raw::Mat; 2], borrow: Access, restore: Access },
    /// For other matrix types: values that go through PETSc's ordinary insertion.
    Staged(Vec<f64>),
}

pub struct Matrix {
    pub operator: Operator,
    block_size: usize,
    pattern: Rc<Pattern>,
    storage: Storage,
}

impl Matrix {
    /// A matrix of zeros: BAIJ, or AIJ for blocks of one, unless the option `<prefix>mat_type` says otherwise.
    pub fn new(world: &World, prefix: &str, block_size: usize, pattern: &Rc<Pattern>) -> Result<Self> {
        world.agree(ffi::index(pattern.slot_count() * block_size * block_size))?;
        let lengths = |offsets: &[u32]| offsets.windows(2).map(|pair| (pair[1] - pair[0]) as _).collect::<Vec<_>>();
        let (inner, outer) = (lengths(&pattern.inner.offsets), lengths(&pattern.outer.offsets));
        let kind = if block_size == 1 { "aij" } else { "baij" };
        let operator = Operator::new(world, prefix, kind, block_size, pattern.rows())?;
        let (handle, block, check) =
            (operator.handle, block_size as raw::PetscInt, |code| world.check_under(prefix, code));
        // SAFETY: the handle is live, and both lists have an entry for each block row.
        unsafe {
            check(raw::MatXAIJSetPreallocation(
                handle,
                block,
                inner.as_ptr(),
                outer.as_ptr(),
                ptr::null(),
                ptr::null(),
            ))?;
            check(raw::MatSetOption(handle, raw::MAT_NO_OFF_PROC_ENTRIES, ffi::TRUE))?;
            check(raw::MatSetOption(handle, raw::MAT_ROW_ORIENTED, ffi::FALSE))?;
        }
        let mut matrix = Self { operator, block_size, pattern: pattern.clone(), storage: Storage::Staged(Vec::new()) };
        matrix.insert(None)?;
        matrix.operator.finish()?;
        matrix.storage = matrix.find_storage()?;
        Ok(matrix)
    }

    /// Lets `write` change the values in place; they start as the last call left them.
    pub fn fill<T>(&mut self, write: impl FnOnce(&mut Entries) -> T) -> Result<T> {
        let result = self.lend(write)?;
        if let Storage::Staged(values) = &self.storage {
            self.insert(Some(values))?;
        }
        self.operator.finish()?;
        Ok(result)
    }

    fn lend<T>(&mut self, user: impl FnOnce(&mut Entries) -> T) -> Result<T> {
        let lengths = [self.pattern.inner.count(), self.pattern.outer.columns.len()];
        let lengths = lengths.map(|blocks| blocks * self.block_size * self.block_size);
        match self.storage {
            Storage::Staged(ref mut values) => {
                let (inner, outer) = values.split_at_mut(lengths[0]);
                Ok(user(&mut Entries { inner, outer }))
            }
            // SAFETY: each part holds exactly the pattern's blocks, in its order, and lends them until restored.
            Storage::Direct { parts, borrow, restore } => unsafe {
                let mut arrays = [ptr::null_mut(); 2];
                let present = if parts[1].is_null() { 0..1 } else { 0..2 };
                present
                    .clone()
                    .try_for_each(|i| self.operator.world.runtime.check(borrow(parts[i], &mut arrays[i])))?;
                let [inner, outer] = [0, 1].map(|i| ffi::slice_mut(arrays[i], lengths[i]));
                let result = user(&mut Entries { inner, outer });
                present
                    .clone()
                    .try_for_each(|i| self.operator.world.runtime.check(restore(parts[i], &mut arrays[i])))?;
                Ok(result)
            },
        }
    }

    /// Inserts every block, as zeros if there are no values.
    fn insert(&self, values: Option<&[f64]>) -> Result<()> {
        let (pattern, area) = (&self.pattern, self.block_size * self.block_size);
        let (mut columns, mut zeros) = (Vec::<raw::PetscInt>::new(), Vec::new());
        for row in 0..pattern.rows() {
            for (part, slots) in pattern.slots(row).into_iter().enumerate().filter(|(_, slots)| !slots.is_empty()) {
                columns.clear();
                if part == 0 {
                    let inner = pattern.inner.columns[slots.clone()].iter();
                    columns.extend(inner.map(|&column| (pattern.first_row + column as usize) as raw::PetscInt));
                } else {
                    let outer = pattern.outer.columns[pattern.outer.range(row)].iter();
                    columns.extend(outer.map(|&column| column as raw::PetscInt));
                }
                zeros.resize(slots.len() * area, 0.0);
                let blocks = values.map_or(&zeros[..], |values| &values[slots.start * area..slots.end * area]);
                let (row, count) = ((pattern.first_row + row) as raw::PetscInt, columns.len() as raw::PetscInt);
                // SAFETY: `blocks` holds one block for each of the `count` columns.
                self.operator.world.runtime.check(unsafe {
                    let (columns, blocks) = (columns.as_ptr(), blocks.as_ptr());
                    raw::MatSetValuesBlocked(self.operator.handle, 1, &row, count, columns, blocks, raw::INSERT_VALUES)
                })?;
            }
        }
        Ok(())
    }

    fn find_storage(&self) -> Result<Storage> {
        let check = |code| self.operator.world.runtime.check(code);
        let (mut kind, mut parts) = (ptr::null(), [self.operator.handle, ptr::null_mut()]);
        // SAFETY: each accessor is used only with the matrix type that it belongs to.
        unsafe {
            check(raw::MatGetType(self.operator.handle, &mut kind))?;
            let [inner, outer] = &mut parts;
            match (ffi::text(kind).as_str(), self.block_size) {
                ("seqaij", 1) | ("seqbaij", 2..) => {}
                ("mpiaij", 1) => check(raw::MatMPIAIJGetSeqAIJ(self.operator.handle, inner, outer, ptr::null_mut()))?,
                ("mpibaij", 2..) => {
                    check(raw::MatMPIBAIJGetSeqBAIJ(self.operator.handle, inner, outer, ptr::null_mut()))?
                }
                _ => return Ok(Storage::Staged(vec![0.0; self.pattern.slot_count() * self.block_size.pow(2)])),
            }
        }
        Ok(match self.block_size {
            1 => Storage::Direct { parts, borrow: raw::MatSeqAIJGetArray, restore: raw::MatSeqAIJRestoreArray },
            _ => Storage::Direct { parts, borrow: raw::MatSeqBAIJGetArray, restore: raw::MatSeqBAIJRestoreArray },
        })
    }
}
