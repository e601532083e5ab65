//! Writing residual code. A statement that cannot stop the recording goes to the outermost block that has its
//! operands, and is written only once.

use super::Lowering;
use super::kind::Kind;
use super::value::Value;
use crate::graph::{Id, Node};
use crate::residual::{Level, Slot, Statement};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashMap;
use syn::Result;

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Code(String),
    Node(Id),
    Element([Slot; 2]),
}

#[derive(Default)]
pub struct Block {
    level: Level,
    statements: Vec<Statement>,
    /// The slot of what has been computed, and the number of its statement.
    known: HashMap<Key, (Slot, usize)>,
}

impl Block {
    pub fn into_statements(self) -> Vec<Statement> {
        self.statements
    }
}

/// A state of the open blocks to go back to.
pub struct Checkpoint {
    lengths: Vec<usize>,
    size: usize,
}

impl<'a> Lowering<'a> {
    pub(super) fn level(&self) -> Level {
        self.blocks[self.blocks.len() - 1].level
    }

    pub(super) fn new_slot(&mut self) -> Slot {
        self.arithmetic.new_slot(self.level())
    }

    pub(super) fn open(&mut self, is_loop: bool) {
        let Level { depth, loops } = self.level();
        self.blocks
            .push(Block { level: Level { depth: depth + 1, loops: loops + usize::from(is_loop) }, ..Block::default() });
    }

    pub(super) fn close(&mut self) -> Block {
        self.blocks.pop().expect("a block is open")
    }

    pub(super) fn push(&mut self, statement: Statement) {
        let depth = self.level().depth;
        self.blocks[depth].statements.push(statement);
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { lengths: self.blocks.iter().map(|block| block.statements.len()).collect(), size: self.size }
    }

    pub(super) fn roll_back(&mut self, checkpoint: &Checkpoint) {
        self.blocks.truncate(checkpoint.lengths.len());
        for (block, &length) in self.blocks.iter_mut().zip(&checkpoint.lengths) {
            if block.statements.len() > length {
                block.statements.truncate(length);
                block.known.retain(|_, &mut (_, statement)| statement < length);
            }
        }
        self.size = checkpoint.size;
    }

    fn write(&mut self, key: Key, level: Level, statement: impl FnOnce(Slot) -> Statement) -> Slot {
        if let Some(&(slot, _)) = self.blocks.iter().find_map(|block| block.known.get(&key)) {
            return slot;
        }
        let (slot, block) = (self.arithmetic.new_slot(level), &mut self.blocks[level.depth]);
        block.known.insert(key, (slot, block.statements.len()));
        block.statements.push(statement(slot));
        slot
    }

    /// A slot for `code`, which reads only `operands` and cannot stop the recording.
    pub(super) fn define(&mut self, code: TokenStream, operands: &[Slot]) -> Slot {
        self.write(Key::Code(code.to_string()), self.level_of(operands), |slot| Statement::Let(slot, code))
    }

    /// A slot for an element, from those of the list and the index. It is one slot under every name of the list.
    pub(super) fn define_element(&mut self, slots: [Slot; 2], name: &str) -> Slot {
        let code = quote!(__recorder.element(#(#slots,)* #name));
        self.write(Key::Element(slots), self.level_of(&slots), |slot| Statement::Let(slot, code))
    }

    fn level_of(&self, slots: &[Slot]) -> Level {
        slots.iter().map(|&slot| self.arithmetic.slot_level(slot)).max().unwrap_or_default()
    }

    /// A slot for `code`, which may stop the recording and so stays where the source has it.
    pub(super) fn define_here(&mut self, code: TokenStream) -> Slot {
        self.size += 2;
        self.write(Key::Code(code.to_string()), self.level(), |slot| Statement::Let(slot, code))
    }

    /// A slot for a real node.
    pub(super) fn demand(&mut self, id: Id) -> Slot {
        match self.arithmetic.graph[id] {
            Node::Input(slot) | Node::Parameter(slot) => Slot(slot),
            _ => {
                let slot = self.write(Key::Node(id), self.arithmetic.level(id), |slot| Statement::Real(slot, id));
                self.origins.insert(slot, super::marks::Origin::Node(id));
                slot
            }
        }
    }

    /// A slot for the result of a method of the recorder, which `call` spells from the slots of `operands`.
    pub(super) fn record(
        &mut self,
        operands: &[&Value<'a>],
        call: impl FnOnce(&[Slot]) -> TokenStream,
    ) -> Result<Slot> {
        let slots = operands.iter().map(|operand| self.slot(operand)).collect::<Result<Vec<_>>>()?;
        let call = call(&slots);
        Ok(self.define(quote!(__recorder.#call), &slots))
    }

    /// As [`Self::record`], for an operation that gives a value of this kind.
    pub(super) fn compute(
        &mut self,
        kind: Kind,
        operands: &[&Value<'a>],
        call: impl FnOnce(&[Slot]) -> TokenStream,
    ) -> Result<Value<'a>> {
        self.size += 1;
        Ok(Value::Dynamic(self.record(operands, call)?, kind))
    }
}
