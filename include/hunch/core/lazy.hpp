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
