//! PTAs, their products and their concrete runs, through the public API.

mod accepts;
mod builder;
mod product;

use ptpm_automata::{Label, Pta, PtaBuilder, Rational};

fn q(text: &str) -> Rational {
    text.parse().unwrap()
}

/// Locations `0`, `1`, … joined by these labels, from the initial one to the accepting one.
fn chain(labels: impl IntoIterator<Item = impl Into<Label>>) -> PtaBuilder {
    let mut builder = Pta::builder();
    let mut last = builder.location("0");
    builder.initial(last);
    for (label, number) in labels.into_iter().zip(1..) {
        let next = builder.location(format!("{number}"));
        builder.edge(last, label, next);
        last = next;
    }
    builder.accepting(last);
    builder
}
