//! The ground of a map as four bitmaps, each turned so that one direction runs along its rows. A
//! straight jump then reads 56 cells at a time (Harabor and Grastien 2014).

/// Right, down, left and up.
pub(crate) const STRAIGHT: [[i32; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];
/// The bits of an unaligned word that are always whole.
const WINDOW: usize = 56;

#[derive(Clone, Debug)]
pub(crate) struct Bitmap {
    bytes: Vec<u8>,
    /// The bytes from one row to the next.
    stride: usize,
    /// The bit of the cell (0, 0).
    origin: isize,
    /// How many bits a step in x, and one in y, moves on.
    steps: [isize; 2],
}

impl Bitmap {
    /// An empty bitmap, with a rim of wall, for jumps in the direction `STRAIGHT[direction]`.
    pub(crate) fn new(size: [u32; 2], direction: usize) -> Self {
        let along = direction % 2;
        let length = size[along] as usize;
        let rows = size[1 - along] as usize;
        let stride = (length + 2).div_ceil(8);
        let mut steps = [8 * stride as isize; 2];
        steps[along] = STRAIGHT[direction][along] as isize;
        let first = if steps[along] > 0 { 1 } else { length };
        let origin = (8 * stride + first) as isize;
        Self { bytes: vec![0; stride * (rows + 2) + 8], stride, origin, steps }
    }

    #[inline(always)]
    pub(crate) fn bit(&self, [x, y]: [i32; 2]) -> usize {
        (self.origin + x as isize * self.steps[0] + y as isize * self.steps[1]) as usize
    }

    /// How many bits a step of `[dx, dy]` moves on.
    #[inline(always)]
    pub(crate) fn offset(&self, [dx, dy]: [i32; 2]) -> isize {
        dx as isize * self.steps[0] + dy as isize * self.steps[1]
    }

    #[inline]
    pub(crate) fn set(&mut self, cell: [i32; 2], is_ground: bool) {
        let bit = self.bit(cell);
        self.bytes[bit / 8] =
            self.bytes[bit / 8] & !(1 << (bit % 8)) | u8::from(is_ground) << (bit % 8);
    }

    #[inline(always)]
    pub(crate) fn is_ground(&self, bit: usize) -> bool {
        self.bytes[bit / 8] >> (bit % 8) & 1 != 0
    }

    /// The steps from the bit `from` to the next jump point or the bit `goal`; 0 if a wall comes
    /// first. A jump point is a cell beside which a wall has just ended.
    #[inline(always)]
    pub(crate) fn jump(&self, from: usize, goal: usize) -> usize {
        let mut at = from;
        loop {
            let rows = &self.bytes[at / 8 - self.stride..at / 8 + self.stride + 8];
            let word = |byte: usize| {
                let bytes = rows[byte..].first_chunk().copied().unwrap_or_default();
                u64::from_le_bytes(bytes) >> (at % 8)
            };
            let [before, here, after] = [word(0), word(self.stride), word(2 * self.stride)];
            let openings = before & !(before << 1) | after & !(after << 1);
            let steps = ((openings | !here) & !1).trailing_zeros() as usize;
            if steps < WINDOW {
                let length = at + steps - from;
                let to_goal = goal.wrapping_sub(from);
                let unblocked = length * (here >> steps & 1) as usize;
                return if to_goal <= length { to_goal } else { unblocked };
            }
            at += WINDOW - 1;
        }
    }
}
