//! The residual code as Rust, with the pieces applied where the graph is needed.

use crate::cut::{Cuts, Source, Term};
use crate::graph::{Id, Node};
use crate::residual::{Arithmetic, Carried, Slot, Statement, constant_code};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::collections::BTreeSet;

pub fn piece_name(number: usize) -> Ident {
    format_ident!("__Piece{number}")
}

/// Statements for `statements`, which read `__recorder` and `__first`, the number of the first piece.
pub fn body(arithmetic: &Arithmetic, cuts: &Cuts, statements: &[Statement]) -> TokenStream {
    Writer { arithmetic, cuts, blocks: Vec::new(), written: BTreeSet::new() }.block(statements)
}

struct Writer<'a> {
    arithmetic: &'a Arithmetic,
    cuts: &'a Cuts,
    /// The statements of each open block so far, outermost first.
    blocks: Vec<Vec<TokenStream>>,
    written: BTreeSet<Id>,
}

impl Writer<'_> {
    fn block(&mut self, statements: &[Statement]) -> TokenStream {
        let depth = self.blocks.len();
        self.blocks.push(Vec::new());
        for statement in statements {
            let code = self.statement(statement);
            self.blocks[depth].push(code);
        }
        self.blocks.drain(depth..).flatten().collect()
    }

    fn statement(&mut self, statement: &Statement) -> TokenStream {
        match statement {
            Statement::Let(slot, code) => quote!(let #slot = #code;),
            Statement::Real(slot, id) => {
                self.write_cells(*id);
                let value = self.value(*id);
                quote!(let #slot = #value;)
            }
            Statement::Arm { condition, outcome, body, results } => {
                let (body, nothing) = (self.block(body), results.iter().map(|_| quote!(__gopt::Value::Nothing)));
                let (outside, inside): (Vec<Slot>, Vec<Slot>) = results.iter().copied().unzip();
                quote! {
                    let (#(#outside,)*) =
                        if __recorder.may_be(#condition, #outcome) { #body (#(#inside,)*) } else { (#(#nothing,)*) };
                }
            }
            Statement::Loop { length, counter, body, carried } => {
                let body = self.block(body);
                let each = |part: fn(&Carried) -> Slot| carried.iter().map(part).collect::<Vec<_>>();
                let (initial, current) = (each(|of| of.initial), each(|of| of.current));
                let (next, last) = (each(|of| of.next), each(|of| of.last));
                quote! {
                    #(let mut #last = #initial;)*
                    for #counter in 0..__recorder.iterations(#length)? {
                        let #counter = __recorder.iteration(#counter)?;
                        #(let #current = #last;)*
                        #body
                        #(#last = #next;)*
                    }
                }
            }
        }
    }

    /// Writes the cells that `root` needs and that are still missing, each in the outermost block that has its leaves.
    fn write_cells(&mut self, root: Id) {
        let (mut missing, mut pending) = (BTreeSet::new(), vec![root]);
        while let Some(id) = pending.pop() {
            if let Some(terms) = self.terms(id).filter(|_| !self.written.contains(&id) && missing.insert(id)) {
                pending.extend(terms.iter().flat_map(|term| match &term.of {
                    Source::Node(id) => std::slice::from_ref(id),
                    Source::Apply { inputs, .. } => inputs,
                }));
            }
        }
        for &id in &missing {
            let terms = self.cuts.cells[&id].iter().enumerate().map(|(place, term)| self.term(id, term, place == 0));
            let code = terms.collect();
            self.blocks[self.arithmetic.level(id).depth].push(code);
        }
        self.written.extend(missing);
    }

    fn terms(&self, id: Id) -> Option<&[Term<Source>]> {
        self.cuts.cells.get(&id).map(Vec::as_slice)
    }

    /// Statements that start the cell with a term, or add one to it. They reuse their locals, to keep frames small.
    fn term(&self, cell: Id, term: &Term<Source>, is_first: bool) -> TokenStream {
        let source = match &term.of {
            Source::Node(id) => self.value(*id),
            Source::Apply { piece, inputs, parameters } => {
                let (name, number) = (piece_name(*piece), *piece as u32);
                let [inputs, parameters] = [inputs, parameters].map(|ids| ids.iter().map(|&id| self.value(id)));
                quote!(__recorder.apply::<#name>(__first + #number, &[#(#inputs),*], &[#(#parameters),*]))
            }
        };
        let scale = term
            .factor
            .map(|factor| self.value(factor))
            .map(|factor| quote!(__term = __recorder.scale(__term, #factor);));
        let negate = term.negated.then(|| quote!(__term = __recorder.negate(__term);));
        let cell = self.value(cell);
        let add =
            if is_first { quote!(let mut #cell = __term;) } else { quote!(#cell = __recorder.add(#cell, __term);) };
        quote!(__term = #source; #scale #negate #add)
    }

    /// The library's `Value` for a leaf or a cut node.
    fn value(&self, id: Id) -> TokenStream {
        match self.arithmetic.graph[id] {
            Node::Input(slot) | Node::Parameter(slot) => Slot(slot).into_token_stream(),
            Node::Constant(constant) => constant_code(constant),
            _ => super::forward::local("cell", id).into_token_stream(),
        }
    }
}
