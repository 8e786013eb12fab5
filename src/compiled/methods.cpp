// Every policy by name, and the streams.
#include "hunch/tune/methods.hpp"

#include "hunch/tune/queries.hpp"

hunch::detail::Catalogue hunch::detail::all_methods() { return list_methods(); }

template class hunch::detail::AnyQueries<>;
