"""Planning one form: its columns, its codes and the advice on them."""
