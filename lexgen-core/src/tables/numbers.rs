//! Lists of numbers as bytes.

/// Little-endian numbers, each as wide as the largest needs.
#[derive(Clone, Debug, Default)]
pub struct Numbers {
    pub bytes: Vec<u8>,
    pub width: usize,
}

pub(super) fn width_of(largest: usize) -> usize {
    match largest {
        0..=0xff => 1,
        0x100..=0xffff => 2,
        _ => 4,
    }
}

impl Numbers {
    pub fn new(numbers: impl IntoIterator<Item = usize>) -> Numbers {
        Numbers::of(&numbers.into_iter().map(|number| number as u32).collect::<Vec<_>>())
    }

    pub fn of(numbers: &[u32]) -> Numbers {
        let (mut all, mut index) = (0, 0);
        while index < numbers.len() {
            all |= numbers[index];
            index += 1;
        }
        Numbers::with_width(numbers, width_of(all as usize))
    }

    pub fn with_width(numbers: &[u32], width: usize) -> Numbers {
        let mut bytes = vec![0; numbers.len() * width];
        let (out, mut index) = (bytes.as_mut_slice(), 0);
        while index < numbers.len() {
            let (mut number, mut at) = (numbers[index], index * width);
            while number != 0 {
                out[at] = number as u8;
                (number, at) = (number >> 8, at + 1);
            }
            index += 1;
        }
        Numbers { bytes, width }
    }
}
