// Any bytes are a graph or an InputError. The last byte picks the options.
#include <cstring>

#include "fuzz_input.hpp"
#include "hunch/io/formats/hunch_layout.hpp"
#include "hunch/io/read_graph.hpp"

namespace {

// So that the fuzzer gets past the checksums, to the checks behind them.
void mend_checksums(std::string& bytes) {
  hunch::detail::HunchHeader header{};
  if (!bytes.starts_with(hunch::detail::hunch_magic) || bytes.size() < sizeof header) return;
  std::memcpy(&header, bytes.data(), sizeof header);
  const auto mend = [&](std::span<hunch::detail::SectionEntry> sections) {
    for (auto& section : sections) {
      if (section.offset <= bytes.size())
        section.checksum = checksum(std::string_view(bytes).substr(section.offset, section.bytes),
                                    hunch::detail::Team(1));
    }
  };
  mend(header.sections);
  header.checksum = header_checksum(header);
  std::memcpy(bytes.data(), &header, sizeof header);
  hunch::detail::PackedHeader packed{};
  const auto at =
      hunch::detail::aligned(header.sections.back().offset + header.sections.back().bytes);
  if (at > bytes.size() || bytes.size() - at < sizeof packed) return;
  std::memcpy(&packed, bytes.data() + at, sizeof packed);
  mend(packed.sections);
  packed.checksum = header_checksum(packed, header);
  std::memcpy(bytes.data() + at, &packed, sizeof packed);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0 || has_long_number(data, size - 1)) return 0;
  const unsigned choice = data[size - 1] ^ '\n';
  std::string bytes(reinterpret_cast<const char*>(data), size - 1);
  mend_checksums(bytes);
  constexpr unsigned formats = static_cast<unsigned>(hunch::Format::lgl) + 1;
  hunch::ReadOptions options{.format = static_cast<hunch::Format>(choice % formats), .threads = 1};
  const unsigned direction = choice / formats % 3;
  const unsigned weighting = choice / formats / 3;
  if (direction > 0) options.directed = direction == 1;
  if (weighting == 1 || weighting == 2) options.weighted = weighting == 1;
  if (weighting == 3) options.weight = "w";
  if (weighting == 4) options.names = hunch::Names::labels;
  try {
    const hunch::Graph graph = hunch::read_graph(path_with(bytes.data(), bytes.size()), options);
    if (graph.in().arc_count() != graph.out().arc_count()) std::abort();
    if (graph.vertex_count() > 0 && !graph.find(graph.name(graph.vertex_count() - 1))) std::abort();
  } catch (const hunch::InputError&) {
    return 0;
  }
  return 0;
}
