// Text by lines, or by blocks of lines for parallel parsing. Every line ending becomes '\n'.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "hunch/core/buffer.hpp"
#include "hunch/io/text/encoding.hpp"
#include "hunch/io/text/fields.hpp"

namespace hunch::detail {

inline constexpr std::size_t longest_row = std::size_t{1} << 20;
/// For formats that put all the neighbours of a vertex on one line.
inline constexpr std::size_t longest_list = std::size_t{1} << 28;
/// Of a tag or a value in XML or JSON.
inline constexpr std::size_t longest_token = std::size_t{1} << 24;
/// Of elements in XML, and of brackets in JSON and GML.
inline constexpr std::size_t deepest_nesting = 200;

struct TextBlock {
  /// Whole lines, each with its '\n', and then 16 bytes that may be read.
  std::string_view text;
  std::uint64_t first_line = 1;
  std::uint64_t lines = 0;
};

class TextReader {
 public:
  /// `memory` is what the graph of this text may take.
  HUNCH_COLD explicit TextReader(ByteStream stream, std::uint64_t memory = available_memory())
      : stream_(decoded(std::move(stream))), memory_(memory) {}

  const std::string& name() const { return stream_.name(); }
  /// The number of the line that was read last.
  std::uint64_t line() const { return line_; }
  void allow_long_lines() { longest_ = longest_list; }
  /// From here on, a line break inside a quoted field does not end a line.
  void allow_quoted_breaks(char separator) { separator_ = separator; }
  /// That of an option or of a "sep=" line, or 0.
  char assumed_separator() const { return assumed_separator_; }
  void assume_separator(char separator) { assumed_separator_ = separator; }

  [[noreturn]] HUNCH_COLD void fail(std::uint64_t line, Phrase message) const {
    fail_at(name(), line, message);
  }
  [[noreturn]] HUNCH_COLD void fail(Phrase message) const { fail(line_, message); }

  /// Refuses the text once what was read of it needs more `bytes` than there are.
  void require_room(std::uint64_t bytes, std::uint64_t line) const {
    if (bytes <= memory_) return;
    fail(line, {"what is read up to here needs more than the ", memory_ >> 20,
                " MiB of memory that this process may use; a .hunch file is mapped, not loaded, "
                "so convert the graph on a larger machine"});
  }

  /// The text that comes next, without reading past it: any comments, and then 128 KiB or more.
  HUNCH_COLD std::string_view ahead() {
    constexpr std::size_t most = 1 << 24;
    for (std::size_t size = 1 << 18;; size *= 2) {
      while (held().size() < size && fill(size - held().size())) {
      }
      if (at_end_ || size == most || held().size() - opening_comments(held()) >= 1 << 17)
        return held();
    }
  }
  /// The same, cut back to whole lines where there is one.
  HUNCH_COLD std::string_view sample() {
    const std::string_view text = ahead();
    return text.substr(0, std::min(text.rfind('\n'), text.size() - 1) + 1);
  }
  bool sample_is_all() const { return at_end_; }

  /// The lines that come next, up to the last of `rows` that are no fillers. It waits for no more.
  HUNCH_COLD std::string_view sample_rows(std::size_t rows) {
    std::size_t size = 0;
    while (rows > 0 && size < longest_row) {
      const std::size_t end = held().find('\n', size);
      if (end == std::string_view::npos) {
        if (held().size() > 2 * longest_row || !fill(transfer_size)) break;
        continue;
      }
      rows -= is_filler(held().substr(size, end - size)) ? 0 : 1;
      size = end + 1;
    }
    return held().substr(0, size);
  }

  /// For a parser that counts its own lines: some more bytes, or none at the end.
  HUNCH_COLD std::string_view next_bytes() {
    while (held().empty() && fill(std::size_t{1} << 20)) {
    }
    const std::string_view text = held();
    begin_ = end_;
    line_ += count_lines(text);
    return text;
  }

  /// Valid until the next call.
  HUNCH_APART std::optional<std::string_view> next_line() {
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

  /// The block lies in `storage`, which the caller keeps for its next call.
  HUNCH_COLD std::optional<TextBlock> next_block(Buffer<char>& storage) {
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
    rest.copy(storage.data(), rest.size());
    buffer_.swap(storage);
    begin_ = 0;
    end_ = rest.size();
    const TextBlock block{text, line_ + 1, count_lines(text)};
    line_ += block.lines;
    return block;
  }

  [[noreturn]] HUNCH_COLD void fail_long(std::uint64_t line) const {
    fail(line, {"the line is longer than ", longest_ >> 20,
                " MiB, the limit for this format; check that the file is text with line "
                "breaks, and that each quote is closed"});
  }

 private:
  static constexpr std::size_t block_size = std::size_t{1} << 20;
  static constexpr std::size_t padding = 32;

  // The length of the blank lines and comments at the start, DIMACS's among them.
  HUNCH_LIGHT static std::size_t opening_comments(std::string_view text) {
    for (std::string_view rest = text; !rest.empty();) {
      const std::size_t length = text.size() - rest.size();
      const std::string_view line = take_line(rest);
      if (!is_filler(line) && line != "c" && !line.starts_with("c ")) return length;
    }
    return text.size();
  }

  std::string_view held() const { return {buffer_.data() + begin_, end_ - begin_}; }

  // For when the held text has no whole line. False at the end of the input.
  HUNCH_COLD bool read_more() {
    if (held().size() > longest_) fail_long(line_ + 1);
    if (fill(std::max(transfer_size, held().size()))) return true;
    if (!held().empty()) fail(line_ + 1, {"a quote is never closed; close it, or remove it"});
    return false;
  }

  // Reads up to `size` more bytes. False once there is nothing to add.
  HUNCH_COLD bool fill(std::size_t size) {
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
           {"found a zero byte, expected text; the file is damaged, or in an unknown binary "
            "format"});
    }
    end_ += kept;
    std::memset(buffer_.data() + end_, 0, padding);
    return true;
  }

  HUNCH_COLD void make_room(std::size_t size) {
    if (end_ + size <= buffer_.size()) return;
    const std::string_view text = held();
    Buffer<char> larger(text.size() + size > buffer_.size() ? text.size() + (2 * size) : 0);
    if (!larger.empty()) larger.swap(buffer_);
    if (!text.empty()) std::memmove(buffer_.data(), text.data(), text.size());
    begin_ = 0;
    end_ = text.size();
  }

  HUNCH_APART std::size_t unify_line_ends(char* text, std::size_t size) {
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
  std::uint64_t memory_;
  Buffer<char> buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::uint64_t line_ = 0;
  std::size_t longest_ = longest_row;
  char separator_ = 0;
  char assumed_separator_ = 0;
  bool at_end_ = false;
  bool after_return_ = false;
};

}  // namespace hunch::detail
