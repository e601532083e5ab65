//! Tests of the stages on their own. The tests of the `gopt` package run the generated code.

use crate::cut::{Cuts, Source, cut};
use crate::graph::{Node, Unary};
use crate::parse::Signature;
use crate::residual::{Residual, Statement, demanded};
use crate::{expand::expand, limits, lower::lower};

fn lowered(source: &str) -> Residual {
    let function: syn::ItemFn = syn::parse_str(source).unwrap();
    lower(&Signature::parse(&function.sig).unwrap(), &function.block).unwrap()
}

fn cuts(source: &str) -> Cuts {
    let residual = lowered(source);
    cut(&residual.arithmetic, &demanded(&residual.statements))
}

fn applications(cuts: &Cuts) -> usize {
    cuts.cells.values().flatten().filter(|term| matches!(term.of, Source::Apply { .. })).count()
}

fn loops(source: &str) -> usize {
    lowered(source).statements.iter().filter(|statement| matches!(statement, Statement::Loop { .. })).count()
}

/// The expansion of a function of `x` with this body, on a stack as large as the compiler's.
fn expanded(body: &str) -> String {
    let source = format!("fn f(x: f64) -> f64 {{ {body} }}");
    let work = move || expand(quote::quote!(crate = gopt), source.parse().unwrap()).to_string();
    std::thread::Builder::new().stack_size(8 << 20).spawn(work).unwrap().join().unwrap()
}

#[test]
fn the_signature_gives_the_number_of_variables() {
    let dimension = |source: &str| Signature::parse(&syn::parse_str(source).unwrap()).unwrap().dimension();
    assert_eq!(dimension("fn f(a: f64, b: &[[f64; 2]; 3], #[data] t: [f64; 9], c: SVector<f64, 4>) -> f64"), Some(11));
    assert_eq!(dimension("fn f(x: [f64; N]) -> f64"), None);
}

#[test]
fn only_short_loops_of_known_length_unroll() {
    let sum = |length: &str| {
        format!("fn f(x: [f64; {length}]) -> f64 {{ x.iter().map(|v| (v * v + 1.0).sin() * v.exp()).sum() }}")
    };
    assert_eq!(["4", "30", "1000", "N"].map(|length| loops(&sum(length))), [0, 1, 1, 1]);
}

#[test]
fn straight_line_code_is_one_piece() {
    let cuts = cuts("fn f(x: f64, y: f64) -> f64 { let u = (x * y).sin(); u * u + u * x - 3.0 * y + 1.0 }");
    assert_eq!((cuts.cells.len(), applications(&cuts), cuts.pieces[0].inputs), (1, 1, 2));
}

#[test]
fn linear_code_needs_no_piece() {
    assert!(
        cuts("fn f(x: [f64; N], #[data] a: &[f64]) -> f64 { (0..N).map(|i| a[i].exp() * x[i] - x[0] / 4.0).sum() }")
            .pieces
            .is_empty()
    );
}

#[test]
fn work_on_data_and_what_a_loop_does_not_change_stay_out_of_its_piece() {
    let cuts =
        cuts("fn f(x: f64, y: f64, #[data] t: &[f64]) -> f64 { t.iter().map(|t| (x.exp() * t.ln() + y).sin()).sum() }");
    let functions = |nodes: &[Node]| -> Vec<_> {
        nodes
            .iter()
            .filter_map(|node| if let Node::Unary(function, _) = node { Some(*function) } else { None })
            .collect()
    };
    let found: Vec<_> = cuts.pieces.iter().map(|piece| functions(piece.graph.nodes())).collect();
    assert_eq!(found, [[Unary::Exp], [Unary::Sin]]);
}

#[test]
fn a_sum_of_squares_keeps_them_at_the_roots_and_shares_their_piece() {
    let cuts = cuts("fn f(x: f64, y: f64) -> f64 { 0.5 * ((x * y - 1.5).powi(2) + 4.0 * (x * y - 2.5).powi(2)) }");
    let squares = cuts.pieces.iter().filter(|piece| matches!(piece.graph[piece.root], Node::Unary(Unary::Sqr, _)));
    // The third application is the product, which both squares need.
    assert_eq!((squares.count(), applications(&cuts)), (1, 3));
}

#[test]
fn pieces_stay_small() {
    let terms: Vec<_> = (0..200).map(|i| format!("{i}.5 * x[{i}] * x[{}].sin()", (i + 1) % 200)).collect();
    let sum = cuts(&format!("fn f(x: [f64; 200]) -> f64 {{ ({}).exp() }}", terms.join(" + ")));
    assert!(sum.pieces.len() <= 4 && applications(&sum) == 201, "{}", sum.pieces.len());
    let steps: String = (0..200).map(|i| format!("let y = (y * x[{i}]).sin() + y;")).collect();
    for piece in cuts(&format!("fn f(x: [f64; 200], y: f64) -> f64 {{ {steps} y }}")).pieces {
        assert!(piece.inputs <= 10 && piece.graph.len() <= 150);
    }
}

#[test]
fn what_would_not_mean_what_rust_computes_is_refused() {
    for (body, reason) in [
        ("let (mut a, mut k) = ([x; 2], 0); a[{ k += 1; k - 1 }] += 1.0; a[0]", "cannot assign"),
        ("let mut a = [x; 2]; a[{ a[0] = 1.0; 0 }]", "cannot assign"),
        ("[x, 1.0].into_iter().fold(f64::NAN, f64::max)", "is undefined"),
        ("let mut low = f64::NAN; for _ in 0..N { low = low.min(x); } low", "is undefined"),
    ] {
        assert!(expanded(body).contains(reason), "{body}");
    }
    let generic = quote::quote!(
        fn f<const N: usize>(x: [f64; N]) -> f64 {
            x[0] * Table::<N>::SCALE
        }
    );
    assert!(expand(quote::quote!(crate = gopt), generic).to_string().contains("cannot depend on a const generic"));
}

#[test]
fn the_macro_reaches_its_limits_without_overflowing_the_stack() {
    let nested = |open: &str, close: &str, depth: usize| format!("{}x{}", open.repeat(depth), close.repeat(depth));
    let brackets = limits::BRACKETS - 1;
    for (within, beyond) in [
        (nested("(x * ", " + 1.0)", brackets), nested("(x * ", " + 1.0)", brackets + 1)),
        (
            nested("if x < 1.0 { 1.0 + ", " } else { x }", 80),
            nested("if x < 1.0 { 1.0 + ", " } else { x }", brackets + 1),
        ),
        (nested("-", "", brackets), nested("-", "", 5_000)),
        (nested("", ".sin()", limits::NESTING - 2), nested("", ".sin()", limits::NESTING)),
        (nested("", " + x", limits::OPERATORS), nested("", " + x", limits::OPERATORS + 1)),
        (nested("if x < 1.0 { return x; } ", "", 200), nested("if x < 1.0 { return x; } ", "", 1_000)),
    ] {
        assert!(!expanded(&within).contains("compile_error"), "{within:.40}");
        assert!(expanded(&beyond).contains("more than"), "{beyond:.40}");
    }
    let doubling: String = (1..40).map(|n| format!("let f{n} = |x| f{0}(x) + f{0}(x);", n - 1)).collect();
    assert!(expanded(&format!("let f0 = |x| x; {doubling} f39(x)")).contains("more than"));
}
