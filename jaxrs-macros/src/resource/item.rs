//! Parses an `impl` block but leaves the method bodies as raw tokens. In an editor a body is
//! usually half written, and the macro must still expand.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, ImplItem, ItemImpl, Signature, Token, Visibility, token};

pub(super) struct Impl {
    /// The `impl` with an empty body. Its items are in `members`.
    pub(super) head: ItemImpl,
    inner_attributes: Vec<Attribute>,
    pub(super) members: Vec<Member>,
    braces: Group,
}

pub(super) enum Member {
    Function(Box<Function>),
    Other(Box<ImplItem>),
    /// A member that does not parse. It is left out of the output, so that the others can still be
    /// read.
    Malformed(syn::Error),
}

pub(super) struct Function {
    pub(super) attributes: Vec<Attribute>,
    visibility: Visibility,
    pub(super) signature: Signature,
    body: TokenTree,
}

impl Parse for Impl {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut tokens: Vec<TokenTree> = input.parse::<TokenStream>()?.into_iter().collect();
        let Some(TokenTree::Group(braces)) = tokens.pop() else {
            return Err(input.error("expected the `impl`'s braces"));
        };
        let contents = |input: ParseStream<'_>| {
            let (inner_attributes, mut members) = (Attribute::parse_inner(input)?, Vec::new());
            while !input.is_empty() {
                members.push(input.parse()?);
            }
            Ok((inner_attributes, members))
        };
        let (inner_attributes, members) = contents.parse2(braces.stream())?;
        Ok(Self {
            head: syn::parse2(quote!(#(#tokens)* {}))?,
            inner_attributes,
            members,
            braces,
        })
    }
}

impl Parse for Member {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let member = attempt(input)
            .map(Self::Function)
            .or_else(|_| attempt(input).map(Self::Other));
        member.or_else(|error| skip_member(input).map(|()| Self::Malformed(error)))
    }
}

/// Tries to parse a `T`, and consumes no input on failure.
fn attempt<T: Parse>(input: ParseStream<'_>) -> syn::Result<T> {
    let ahead = input.fork();
    let parsed = ahead.parse()?;
    input.advance_to(&ahead);
    Ok(parsed)
}

/// Skips past the next `{ .. }` or `;`.
fn skip_member(input: ParseStream<'_>) -> syn::Result<()> {
    let mut is_over = false;
    while !is_over && !input.is_empty() {
        is_over = input.peek(token::Brace) || input.peek(Token![;]);
        input.parse::<TokenTree>()?;
    }
    Ok(())
}

impl Parse for Function {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        Ok(Self {
            attributes: Attribute::parse_outer(input)?,
            visibility: input.parse()?,
            signature: input.parse()?,
            body: input.parse()?,
        })
    }
}

impl ToTokens for Impl {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self {
            inner_attributes,
            members,
            ..
        } = self;
        let mut braces = Group::new(
            self.braces.delimiter(),
            quote!(#(#inner_attributes)* #(#members)*),
        );
        braces.set_span(self.braces.span());
        let mut head: Vec<TokenTree> = self.head.to_token_stream().into_iter().collect();
        head.pop();
        tokens.extend(head.into_iter().chain([braces.into()]));
    }
}

impl ToTokens for Member {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self {
            Self::Function(function) => {
                let Function {
                    attributes,
                    visibility,
                    signature,
                    body,
                } = &**function;
                tokens.extend(quote!(#(#attributes)* #visibility #signature #body));
            }
            Self::Other(item) => item.to_tokens(tokens),
            Self::Malformed(_) => {}
        }
    }
}
