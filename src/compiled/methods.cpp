// Every policy, by name.
#include "hunch/tune/methods.hpp"

hunch::detail::Catalogue hunch::detail::all_methods() { return list_methods(); }
