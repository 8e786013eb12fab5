// Marks that keep the readers quick to compile. Most of their code runs once for a file, and
// optimising it would take a compiler far longer than it could ever save.
#pragma once

/// HUNCH_COLD is for code whose time does not grow with the input. HUNCH_APART is for code that
/// does, and that is large or has many callers: it is optimised, and compiled only once.
#if defined(__clang__)
#define HUNCH_COLD [[gnu::noinline, clang::optnone]]
#define HUNCH_APART [[gnu::noinline]]
#elif defined(__GNUC__)
#define HUNCH_COLD [[gnu::noinline, gnu::optimize("O0")]]
#define HUNCH_APART [[gnu::noinline]]
#else
#define HUNCH_COLD
#define HUNCH_APART
#endif
