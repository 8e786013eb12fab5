// The hunch program. It exits with 0 when done, 1 for bad input or a failure, and 2 for bad usage.
#include <map>
#include <string_view>

#include "commands.hpp"
#include "job.hpp"

namespace {

void carry_out(const cli::Request& request) {
  cli::Job job(request);
  if (request.command == cli::Command::info) return job.info();
  if (request.kernel.empty()) return job.convert();
  const std::map<std::string_view, void (*)(cli::Job&)> kernel_runs{
      {"pagerank", cli::pagerank},
      {"hits", cli::hits},
      {"bp", cli::bp},
      {"labelprop", cli::labelprop},
      {"communities", cli::communities},
      {"bfs", cli::bfs},
      {"sssp", cli::sssp},
      {"sswp", cli::sswp},
      {"astar", cli::astar},
      {"wcc", cli::wcc},
      {"scc", cli::scc},
      {"color", cli::color},
      {"mst", cli::mst},
      {"betweenness", cli::betweenness},
      {"closeness", cli::closeness},
      {"triangles", cli::triangles},
      {"clustering", cli::clustering},
      {"diameter", cli::diameter}};
  kernel_runs.at(request.kernel)(job);
}

}  // namespace

int main(int count, char** arguments) {
  return cli::exit_status_of(
      [&] {
        if (const auto request = cli::parse_arguments(count, arguments)) carry_out(*request);
      },
      "a .hunch file is mapped, not loaded, so convert the graph on a larger machine");
}
