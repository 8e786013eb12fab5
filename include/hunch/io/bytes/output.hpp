// A file that appears whole or not at all.
#pragma once

#include <chrono>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/core/errors.hpp"
#include "hunch/core/parallel.hpp"
#include "hunch/io/bytes/gzip.hpp"
#include "hunch/io/bytes/members.hpp"
#include "hunch/io/bytes/source.hpp"

namespace hunch::detail {

/// Writes to a temporary file, which commit() renames. "-", a pipe or a device is written directly.
/// A name that ends in .gz is compressed.
class Output {
 public:
  explicit Output(std::string path) : path_(std::move(path)) {
    namespace fs = std::filesystem;
    gzip_ = lowercase(path_).ends_with(".gz");
    if (gzip_ ? !can_compress : without_compression(path_) != path_) {
      throw UsageError(path_ + ": cannot write this compression; leave the suffix out" +
                       (can_compress ? ", or use .gz" : ""));
    }
    std::error_code ignored;
    const fs::file_status status = fs::status(path_, ignored);
    if (path_ == "-" || path_ == "/dev/stdout") {
      file_ = stdout;
    } else if (path_.empty() || (fs::exists(status) && !fs::is_regular_file(status))) {
      file_ = std::fopen(path_.c_str(), "wb");
    } else {
      target_ = fs::exists(status) ? fs::canonical(path_, ignored) : fs::path(path_);
      const auto stamp = std::chrono::steady_clock::now().time_since_epoch().count();
      temporary_ = target_.parent_path() / (".hunch-" + std::to_string(stamp) + ".part");
      file_ = std::fopen(temporary_.string().c_str(), "wbx");
      if (file_ != nullptr && fs::exists(status))
        fs::permissions(temporary_, status.permissions(), ignored);
    }
    if (file_ == nullptr) fail();
  }
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output() {
    if (file_ != nullptr && file_ != stdout) static_cast<void>(std::fclose(file_));
    std::error_code ignored;
    if (!temporary_.empty()) std::filesystem::remove(temporary_, ignored);
  }

  const std::string& path() const { return path_; }

  void write(std::string_view bytes) {
    constexpr std::size_t piece = 1 << 24;
    for (std::size_t at = 0; at < bytes.size(); at += piece) {
      const std::string_view part = bytes.substr(at, piece);
      put(gzip_ ? std::string_view(compressed(part)) : part);
    }
  }

  /// Writes what print(index, text) appends for each index below `count`, printing in parallel.
  template <std::invocable<std::size_t, std::string&> Print>
  void write_each(std::size_t count, std::size_t grain, const Team& team, const Print& print) {
    std::vector<std::string> pieces(team.size() * 4);
    for (std::size_t start = 0; start < count; start += grain * pieces.size()) {
      const std::size_t size = std::min(count - start, grain * pieces.size());
      team.for_ranges(size, grain,
                      [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                        std::string text = std::move(pieces[first / grain]);
                        text.clear();
                        for (std::size_t index = first; index < last; ++index)
                          print(start + index, text);
                        pieces[first / grain] = gzip_ ? compressed(text) : std::move(text);
                      });
      for (std::size_t piece = 0; piece < Team::range_count(size, grain); ++piece)
        put(pieces[piece]);
    }
  }

  void commit() {
    if (gzip_ && !started_) put(compressed(""));
    if (std::fflush(file_) != 0) fail();
    if (file_ == stdout) return;
#if __has_include(<unistd.h>)
    if (!temporary_.empty() && fsync(fileno(file_)) != 0) fail();
#endif
    if (std::fclose(std::exchange(file_, nullptr)) != 0) fail();
    if (temporary_.empty()) return;
    std::error_code error;
    std::filesystem::rename(temporary_, target_, error);
    if (error) throw OutputError(path_ + ": cannot be written: " + error.message());
    temporary_.clear();
  }

 private:
#ifdef HUNCH_WITH_ZLIB
  static constexpr bool can_compress = true;

  // A gzip file may be any number of members, so pieces are compressed apart.
  static std::string compressed(std::string_view text) {
    z_stream state{};
    if (deflateInit2(&state, 3, Z_DEFLATED, gzip_window_bits, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
      throw std::bad_alloc();
    }
    const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&state, deflateEnd);
    std::string packed(deflateBound(&state, text.size()), '\0');
    state.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(text.data()));
    state.avail_in = static_cast<uInt>(text.size());
    state.next_out = reinterpret_cast<Bytef*>(packed.data());
    state.avail_out = static_cast<uInt>(packed.size());
    if (deflate(&state, Z_FINISH) != Z_STREAM_END || state.total_in != text.size()) {
      throw OutputError("a piece of the output is too large to compress; leave the .gz out");
    }
    packed.resize(state.total_out);
    return packed;
  }
#else
  static constexpr bool can_compress = false;
  static std::string compressed(std::string_view text) { return std::string(text); }
#endif

  bool is_terminal() const {
#if __has_include(<unistd.h>)
    return temporary_.empty() && isatty(fileno(file_)) != 0;
#else
    return false;
#endif
  }

  void put(std::string_view bytes) {
    started_ = true;
    std::string shown;
    if (is_terminal()) bytes = shown = printable(bytes, "\t\n");
    if (std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) fail();
  }

  [[noreturn]] void fail() const {
    const std::string reason = system_message();
    throw OutputError((path_ == "-" ? "standard output" : path_) +
                      ": cannot be written: " + reason);
  }

  std::string path_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  std::FILE* file_ = nullptr;
  bool gzip_ = false;
  bool started_ = false;
};

}  // namespace hunch::detail
