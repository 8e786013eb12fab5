#include "hunch/io/bytes/gzip.hpp"

#include <random>

#include "support/catch.hpp"

#ifdef HUNCH_WITH_ZLIB

namespace {

// Gives its bytes a few at a time, as a pipe may.
class Trickle final : public hunch::detail::Source {
 public:
  Trickle(std::string_view bytes, std::size_t piece) : bytes_(bytes), piece_(piece) {}

  std::size_t read(char* destination, std::size_t size) override {
    const std::size_t count = bytes_.copy(destination, std::min(size, piece_));
    bytes_.remove_prefix(count);
    return count;
  }

 private:
  std::string_view bytes_;
  std::size_t piece_;
};

// With `labelled`, the header has every optional field.
std::string gzip_member(std::string text, int level, bool labelled) {
  z_stream state{};
  deflateInit2(&state, level, Z_DEFLATED, 31, 8, Z_DEFAULT_STRATEGY);
  std::string label = "edges.txt";
  gz_header header{};
  header.extra = header.name = header.comment = reinterpret_cast<Bytef*>(label.data());
  header.extra_len = 4;
  header.hcrc = 1;
  if (labelled) deflateSetHeader(&state, &header);
  std::string packed(text.size() + 200, '\0');
  state.next_in = reinterpret_cast<Bytef*>(text.data());
  state.avail_in = static_cast<uInt>(text.size());
  state.next_out = reinterpret_cast<Bytef*>(packed.data());
  state.avail_out = static_cast<uInt>(packed.size());
  REQUIRE(deflate(&state, Z_FINISH) == Z_STREAM_END);
  packed.resize(state.total_out);
  deflateEnd(&state);
  return packed;
}

// The content, or the error.
template <class Inflater>
std::string gunzipped(std::string_view packed, std::size_t piece) {
  using namespace hunch::detail;
  ByteStream stream(std::make_unique<Trickle>(packed, piece), "g.gz");
  GzipSource<Inflater> source(stream, nullptr);
  std::string text;
  std::string room(3 * piece, '\0');
  try {
    while (const std::size_t count = source.read(room.data(), room.size()))
      text.append(room, 0, count);
  } catch (const hunch::InputError& error) {
    return error.what();
  }
  return text;
}

std::string random_edge_lines(int count) {
  std::mt19937 random(1);
  std::string text;
  for (int line = 0; line < count; ++line)
    text += std::to_string(line / 9) + " " + std::to_string(random() % 999) + "\n";
  return text;
}

using hunch::detail::FastestInflater;
using hunch::detail::ZlibInflater;

}  // namespace

TEST_CASE("each inflater reads several members, however the bytes arrive", "[io]") {
  const std::string text = random_edge_lines(12000);
  const std::string packed = gzip_member(text, 6, true) + gzip_member("", 6, false) +
                             gzip_member("1 2\n", 1, true) + std::string(5, '\0') +
                             gzip_member(text, 0, false) + std::string(3, '\0');
  const std::string whole = text + "1 2\n" + text;
  for (const std::size_t piece : {1U, 7U, 4096U, 1U << 20}) {
    CAPTURE(piece);
    REQUIRE((gunzipped<ZlibInflater>(packed, piece) == whole));
    REQUIRE((gunzipped<FastestInflater>(packed, piece) == whole));
  }
}

TEST_CASE("each inflater refuses the same cut and damaged files", "[io]") {
  const std::string text = random_edge_lines(60);
  const std::string first = gzip_member(text, 6, true);
  const std::string packed = first + gzip_member(text, 6, false);
  for (std::size_t at = 1; at < packed.size(); ++at) {
    CAPTURE(at);
    const std::size_t piece = at % 2 == 0 ? 5 : 4096;
    const std::string expected = at == first.size()
                                     ? text
                                     : "g.gz: the gzip data is truncated at byte " +
                                           std::to_string(at) + "; get the file again";
    REQUIRE(gunzipped<ZlibInflater>(packed.substr(0, at), piece) == expected);
    REQUIRE(gunzipped<FastestInflater>(packed.substr(0, at), piece) == expected);

    std::string flipped = packed;
    flipped[at] = static_cast<char>(flipped[at] ^ (1 << (at % 8)));
    const std::string plain = gunzipped<ZlibInflater>(flipped, piece);
    const std::string fast = gunzipped<FastestInflater>(flipped, piece);
    // No checksum covers the time in a plain header, nor the bits that pad the last block.
    if (plain == text + text) {
      REQUIRE(fast == plain);
    } else {
      REQUIRE((plain.starts_with("g.gz: the gzip data is") &&
               fast.starts_with("g.gz: the gzip data is")));
    }
  }
}

#endif
