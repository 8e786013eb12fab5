// Carries out many of hunch-mpi's commands in one start of MPI, which takes longer than most of
// them. Each line of the file is a command, with tabs between its arguments. The exit status of
// each follows its output, on a line that starts with "status". With a second argument, MPI is
// started for processes of one thread, as a caller's own program may have done.
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

#include "command.hpp"
#include "hunch/distributed/session.hpp"

namespace {

void carry_out_all(const char* path) {
  const hunch::distributed::Session session;
  hunch::detail::mpi::Ranks ranks(MPI_COMM_WORLD);
  std::ifstream commands(path);
  for (std::string line; std::getline(commands, line);) {
    std::vector<const char*> words{"hunch-mpi", line.data()};
    for (char& letter : line) {
      if (letter == '\t') words.push_back(&(letter = '\0') + 1);
    }
    const int status =
        hunch::driver::carry_out(ranks, static_cast<int>(words.size()), words.data());
    if (ranks.rank() == 0) std::cout << "status " << status << '\n' << std::flush;
  }
}

}  // namespace

int main(int count, char** arguments) {
  if (count < 2) return 2;
  int granted = 0;
  if (count > 2) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SINGLE, &granted);
  carry_out_all(arguments[1]);
  if (count > 2) MPI_Finalize();
}
