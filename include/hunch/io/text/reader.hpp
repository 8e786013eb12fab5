// Text by lines, or by blocks of lines for parallel parsing. Every line ending becomes '\n'.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <exception>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/core/parallel.hpp"
#include "hunch/io/text/encoding.hpp"
#include "hunch/io/text/fields.hpp"

namespace hunch::detail {

inline constexpr std::size_t longest_row = std::size_t{1} << 20;
/// For formats that put all the neighbours of a vertex on one line.
inline constexpr std::size_t longest_list = std::size_t{1} << 28;

struct TextBlock {
  /// Whole lines, each with its '\n', and then 16 bytes that may be read.
  std::string_view text;
  std::uint64_t first_line = 1;
  std::uint64_t lines = 0;
};

class TextReader {
 public:
  explicit TextReader(ByteStream stream) : stream_(decoded(std::move(stream))) {}

  const std::string& name() const { return stream_.name(); }
  /// The number of the line that was read last.
  std::uint64_t line() const { return line_; }
  void allow_long_lines() { longest_ = longest_list; }
  /// From here on, a line break inside a quoted field does not end a line.
  void allow_quoted_breaks(char separator) { separator_ = separator; }

  [[noreturn]] void fail(std::uint64_t line, const std::string& message) const {
    throw InputError(name(), line, message);
  }
  [[noreturn]] void fail(const std::string& message) const { fail(line_, message); }

  /// The text that comes next, without reading past it: `size` bytes or all that is left, cut
  /// back to whole lines where there is one.
  std::string_view sample(std::size_t size = 1 << 18) {
    while (held().size() < size && fill(size)) {
    }
    const std::size_t end = held().rfind('\n');
    return end == std::string_view::npos ? held() : held().substr(0, end + 1);
  }
  bool sample_is_all() const { return at_end_; }

  /// Valid until the next call.
  std::optional<std::string_view> next_line() {
    std::size_t end = first_record_end(held(), separator_);
    for (; end == std::string_view::npos; end = first_record_end(held(), separator_)) {
      if (!read_more()) return std::nullopt;
    }
    if (end > longest_) fail_long(line_ + 1);
    const std::string_view text = held().substr(0, end);
    begin_ += end + 1;
    line_ += 1 + (separator_ == 0 ? 0 : count_lines(text));
    return text;
  }

  /// parse(block, worker) for the rest of the text; the results in order. While one thread reads
  /// or unpacks, the others parse. Of several errors, the earliest is thrown.
  template <std::default_initializable Result, std::invocable<const TextBlock&, std::size_t> Parse>
  std::vector<Result> parse_blocks(const Team& team, const Parse& parse) {
    std::vector<Result> results;
    std::mutex mutex;
    std::exception_ptr failure;
    std::size_t failed_at = SIZE_MAX;
    team.for_tasks(team.size(), [&](std::size_t /*task*/, std::size_t worker) {
      Buffer<char> storage;
      std::unique_lock lock(mutex);
      while (!failure) {
        const std::size_t index = results.size();
        try {
          const std::optional<TextBlock> block = next_block(storage);
          if (!block) return;
          results.emplace_back();
          lock.unlock();
          Result result = parse(*block, worker);
          lock.lock();
          results[index] = std::move(result);
        } catch (...) {
          if (!lock.owns_lock()) lock.lock();
          if (index < failed_at) failure = std::current_exception();
          failed_at = std::min(failed_at, index);
        }
      }
    });
    if (failure) std::rethrow_exception(failure);
    return results;
  }

  [[noreturn]] void fail_long(std::uint64_t line) const {
    fail(line, "the line is longer than " + std::to_string(longest_ >> 20) +
                   " MiB, the limit for this format; check that the file is text with line "
                   "breaks, and that each quote is closed");
  }

 private:
  static constexpr std::size_t block_size = std::size_t{1} << 22;
  static constexpr std::size_t padding = 32;

  static std::uint64_t count_lines(std::string_view text) {
    std::uint64_t lines = 0;
    // Byte-wide counters let the compiler compare a whole vector at once.
    for (std::size_t at = 0; at < text.size(); at += 224) {
      std::uint8_t found = 0;
      for (const char letter : text.substr(at, 224)) found += letter == '\n' ? 1 : 0;
      lines += found;
    }
    return lines;
  }

  std::string_view held() const { return {buffer_.data() + begin_, end_ - begin_}; }

  // For when the held text has no whole line. False at the end of the input.
  bool read_more() {
    if (held().size() > longest_) fail_long(line_ + 1);
    if (fill(std::max(transfer_size, held().size()))) return true;
    if (!held().empty()) fail(line_ + 1, "a quote is never closed; close it, or remove it");
    return false;
  }

  std::optional<TextBlock> next_block(Buffer<char>& storage) {
    while (held().size() < block_size && fill(block_size - held().size())) {
    }
    std::size_t end = last_record_end(held(), separator_);
    for (; end == std::string_view::npos; end = last_record_end(held(), separator_)) {
      if (!read_more()) return std::nullopt;
    }
    const std::string_view text = held().substr(0, end + 1);
    const std::string_view rest = held().substr(end + 1);
    // The block leaves with the buffer, and the caller's old one takes the unfinished line.
    storage.reset(std::max(block_size, rest.size()) + padding);
    std::ranges::copy(rest, storage.data());
    buffer_.swap(storage);
    begin_ = 0;
    end_ = rest.size();
    const TextBlock block{text, line_ + 1, count_lines(text)};
    line_ += block.lines;
    return block;
  }

  // Reads up to `size` more bytes. False once there is nothing to add.
  bool fill(std::size_t size) {
    if (at_end_) return false;
    make_room(size + padding);
    char* const fresh = buffer_.data() + end_;
    const std::size_t count = stream_.read(fresh, size);
    at_end_ = count == 0;
    if (at_end_) {
      if (held().ends_with('\x1a')) --end_;  // the end-of-file mark of DOS
      const bool unfinished = !held().empty() && held().back() != '\n';
      if (unfinished) buffer_[end_++] = '\n';
      std::memset(buffer_.data() + end_, 0, padding - 1);
      return unfinished;
    }
    const std::size_t kept = unify_line_ends(fresh, count);
    if (const void* zero = std::memchr(fresh, 0, kept)) {
      fail(line_ + 1 + count_lines({buffer_.data() + begin_, static_cast<const char*>(zero)}),
           "found a zero byte, expected text; the file is damaged, or in an unknown binary format");
    }
    end_ += kept;
    std::memset(buffer_.data() + end_, 0, padding);
    return true;
  }

  void make_room(std::size_t size) {
    if (end_ + size <= buffer_.size()) return;
    const std::string_view text = held();
    Buffer<char> larger(text.size() + size > buffer_.size() ? text.size() + (2 * size) : 0);
    if (!larger.empty()) larger.swap(buffer_);
    if (!text.empty()) std::memmove(buffer_.data(), text.data(), text.size());
    begin_ = 0;
    end_ = text.size();
  }

  std::size_t unify_line_ends(char* text, std::size_t size) {
    if (!after_return_ && std::memchr(text, '\r', size) == nullptr) return size;
    std::size_t kept = 0;
    bool after_return = after_return_;
    for (std::size_t at = 0; at < size; ++at) {
      const char letter = text[at];
      text[kept] = letter == '\r' ? '\n' : letter;
      kept += after_return && letter == '\n' ? 0 : 1;
      after_return = letter == '\r';
    }
    after_return_ = after_return;
    return kept;
  }

  ByteStream stream_;
  Buffer<char> buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::uint64_t line_ = 0;
  std::size_t longest_ = longest_row;
  char separator_ = 0;
  bool at_end_ = false;
  bool after_return_ = false;
};

}  // namespace hunch::detail
