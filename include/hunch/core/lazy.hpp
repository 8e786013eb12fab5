// Marks that keep a program quick to compile.
#pragma once

/// Makes a function or class a template with nothing to deduce, in place of `inline`. A compiler
/// then does next to no work on it until it is used, where for an inline function it would
/// instantiate every template that the body names. Its address can no longer be passed as it is, so
/// the documented functions do not take it.
#define HUNCH_LAZY template <class = void>

/// For the functions that the target hunch::compiled holds. Their bodies are left out where
/// HUNCH_DECLARATIONS_ONLY is defined.
#ifdef HUNCH_COMPILED
#define HUNCH_API
#ifndef HUNCH_COMPILING
#define HUNCH_DECLARATIONS_ONLY
#endif
#else
#define HUNCH_API inline
#endif

/// HUNCH_COLD is for code whose time does not grow with the input. HUNCH_LIGHT is for loops that
/// spend their time in what they call. HUNCH_APART is for hot code that is large or has many
/// callers: it is fully optimised, and compiled only once.
/// GCC gives a function's mark to the lambdas written in it, so a cold one must hold no hot lambda.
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
