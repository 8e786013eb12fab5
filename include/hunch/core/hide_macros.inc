// <windows.h> makes macros of these words. Each header that a user may include starts with this
// file and ends with restore_macros.inc, so that neither sees the other's meaning of them.
#pragma push_macro("min")
#pragma push_macro("max")
#pragma push_macro("near")
#pragma push_macro("far")
#pragma push_macro("small")
#undef min
#undef max
#undef near
#undef far
#undef small

// zlib uses this, which Windows defines as `far`.
#ifdef _WIN32
#pragma push_macro("FAR")
#undef FAR
#define FAR
#endif
