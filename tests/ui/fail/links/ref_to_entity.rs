use jaxrs::prelude::*;

struct User;

struct Post {
    author: Ref<User>,
}

fn main() {}
