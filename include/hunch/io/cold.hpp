// Marks that keep the readers quick to compile. Most of their code runs once for a file, and
// optimising it would take a compiler far longer than it could ever save.
#pragma once

#include "hunch/core/hide_macros.inc"

/// HUNCH_COLD is for code whose time does not grow with the input. HUNCH_LIGHT is for loops that
/// spend their time in what they call. HUNCH_APART is for hot code that is large or has many
/// callers: it is fully optimised, and compiled only once.
/// A function that calls read or fread must not be cold: _FORTIFY_SOURCE would warn there.
#if defined(__clang__)
#define HUNCH_COLD [[gnu::noinline, clang::optnone]]
#define HUNCH_LIGHT [[gnu::noinline]]
#define HUNCH_APART [[gnu::noinline]]
#elif defined(__GNUC__) && __GNUC__ >= 12  // before, the attribute dropped the other options
#define HUNCH_COLD [[gnu::noinline, gnu::optimize("O0")]]
#define HUNCH_LIGHT [[gnu::noinline, gnu::optimize("Og")]]
#define HUNCH_APART [[gnu::noinline]]
#else
#define HUNCH_COLD
#define HUNCH_LIGHT
#define HUNCH_APART
#endif

#include "hunch/core/restore_macros.inc"
