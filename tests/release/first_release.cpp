// The first release's program, in one piece.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "own_code.cpp"

#include "built_in.cpp"
#include "stored_files.cpp"

#include "main.cpp"
// NOLINTEND(bugprone-suspicious-include)
