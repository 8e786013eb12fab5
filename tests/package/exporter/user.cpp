// The headers, the definitions and the libraries must all come through the exported target.
#include <archive.h>

#include <hunch/core/types.hpp>

#if !defined(HUNCH_WITH_LIBARCHIVE) || !defined(HUNCH_WITH_EXPAT) || \
    !defined(HUNCH_WITH_NLOHMANN_JSON)
#error "a definition was lost"
#endif

int main() { return archive_version_number() > 0 ? 0 : 1; }
