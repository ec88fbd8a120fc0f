//! Numbers for distinct lists of integers.
//!
//! Cargo builds macros without optimizing, and there `HashMap` and iterators cost ten times what
//! slices and `while` do. The hot loops of this stage are written with that in mind.

#[derive(Clone, Debug, Default)]
pub struct Interner {
    items: Vec<u32>,
    /// Where each list ends in `items`, and its hash.
    lists: Vec<(usize, u32)>,
    /// An open-addressed table of list numbers plus one.
    slots: Vec<u32>,
}

impl Interner {
    pub fn len(&self) -> usize {
        self.lists.len()
    }

    pub fn get(&self, number: u32) -> &[u32] {
        let (lists, number) = (self.lists.as_slice(), number as usize);
        &self.items.as_slice()[if number == 0 { 0 } else { lists[number - 1].0 }..lists[number].0]
    }

    /// The list's number, and whether it is new.
    pub fn intern(&mut self, list: &[u32]) -> (u32, bool) {
        if self.lists.len() * 2 >= self.slots.len() {
            self.grow();
        }
        let (mut hash, mut index) = (0u64, 0);
        while index < list.len() {
            hash = ((hash >> 32) ^ (hash & 0xffff_ffff) ^ list[index] as u64) * 0x9e37_79b1 + 1;
            index += 1;
        }
        let hash = ((hash >> 29) ^ hash) as u32;
        let (slots, lists) = (self.slots.as_slice(), self.lists.as_slice());
        let mut slot = hash as usize & (slots.len() - 1);
        while slots[slot] != 0 {
            let number = slots[slot] - 1;
            if lists[number as usize].1 == hash && self.get(number) == list {
                return (number, false);
            }
            slot = (slot + 1) & (slots.len() - 1);
        }
        self.items.extend_from_slice(list);
        self.lists.push((self.items.len(), hash));
        self.slots[slot] = self.lists.len() as u32;
        (self.lists.len() as u32 - 1, true)
    }

    fn grow(&mut self) {
        self.slots = vec![0; (self.slots.len() * 4).max(64)];
        let slots = self.slots.as_mut_slice();
        for (number, &(_, hash)) in (1..).zip(&self.lists) {
            let mut slot = hash as usize & (slots.len() - 1);
            while slots[slot] != 0 {
                slot = (slot + 1) & (slots.len() - 1);
            }
            slots[slot] = number;
        }
    }
}
