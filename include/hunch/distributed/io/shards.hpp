// Which files hold a graph, and which bytes of them a rank reads.
#pragma once

#include <glob.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <string>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/distributed/ranks/ranks.hpp"
#include "hunch/io/text/reader.hpp"

namespace hunch::detail::mpi {

/// A file; or those in a folder, but for hidden ones and such as _SUCCESS; or those that match a
/// pattern. They come sorted.
HUNCH_COLD inline std::vector<std::string> shards_of(const std::string& path) {
  namespace fs = std::filesystem;
  std::vector<std::string> found;
  if (file_type(path) == fs::file_type::directory) {
    std::error_code error;
    for (const fs::directory_entry& entry : fs::directory_iterator(path, error)) {
      if (entry.path().filename().string().find_first_of("._") != 0)
        found.push_back(entry.path().string());
    }
    if (error) fail_at(path, 0, {"cannot be listed: ", error.message()});
    if (found.empty()) fail_at(path, 0, {"is a folder with no files, expected shards of edges"});
  } else if (file_type(path) == fs::file_type::not_found &&
             path.find_first_of("*?[") != std::string::npos) {
    glob_t matches{};
    const std::unique_ptr<glob_t, void (*)(glob_t*)> closer(&matches, globfree);
    if (glob(path.c_str(), 0, nullptr, &matches) != 0) fail_at(path, 0, {"matches no file"});
    found.assign(matches.gl_pathv, matches.gl_pathv + matches.gl_pathc);
  } else {
    found.push_back(path);
  }
  std::sort(found.begin(), found.end());
  return found;
}

/// Every rank opens the file by itself, which a pipe does not bear.
HUNCH_COLD inline void require_shared_file(const std::string& path) {
  if (is_regular_file(path)) return;
  const auto type = file_type(path);
  if (path != "-" && type != std::filesystem::file_type::fifo) open_for_reading(path);
  fail_at(path == "-" ? "standard input" : path, 0,
          {"is no regular file, so the ranks cannot each read a part; save it as one"});
}

/// The bytes from `begin` up to `end` of a shard.
struct Slice {
  std::size_t shard = 0;
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  std::uint64_t size = 0;
};

/// Collective. The shards are laid end to end, and each rank takes an equal stretch.
HUNCH_COLD inline std::vector<Slice> slices_of(Ranks& ranks,
                                               const std::vector<std::string>& paths) {
  std::vector<std::uint64_t> sizes;
  std::uint64_t total = 0;
  std::uint64_t fingerprint = 0;
  for (const std::string& path : paths) {
    require_shared_file(path);
    total += sizes.emplace_back(std::filesystem::file_size(path));
    fingerprint = hash(fingerprint, sizes.back());
  }
  if (ranks.meet(fingerprint) != fingerprint)
    fail_at(paths[0], 0, {"is not the same on all the ranks; put it on a shared file system"});
  const auto [first, last] = ranks.share_of(total);
  std::vector<Slice> slices;
  std::uint64_t start = 0;
  for (std::size_t shard = 0; shard < paths.size(); start += sizes[shard++]) {
    const std::uint64_t begin = std::max(first, start);
    const std::uint64_t end = std::min(last, start + sizes[shard]);
    if (begin < end) slices.push_back({shard, begin - start, end - start, sizes[shard]});
  }
  return slices;
}

/// A plain file, to be read at any place.
class PlainFile {
 public:
  explicit PlainFile(std::string path) : path_(std::move(path)), file_(open_for_reading(path_)) {}

  /// Fewer than `size` only at the end.
  std::size_t read(std::uint64_t offset, void* destination, std::size_t size) const {
    const bool placed = fseeko(file_.get(), static_cast<off_t>(offset), SEEK_SET) == 0;
    const std::size_t count = placed ? std::fread(destination, 1, size, file_.get()) : 0;
    if (!placed || std::ferror(file_.get()) != 0)
      fail_at(path_, 0, {"cannot be read: ", system_message()});
    return count;
  }

  /// The place after `lines` more line ends from `offset` on, or the end of the file.
  std::uint64_t after_lines(std::uint64_t offset, std::uint64_t lines) const {
    if (lines == 0) return offset;
    std::array<char, 4096> bytes{};
    bool after_return = false;
    while (const std::size_t count = read(offset, bytes.data(), bytes.size())) {
      for (std::size_t at = 0; at < count; ++at, ++offset) {
        if (after_return && bytes[at] != '\n' && --lines == 0) return offset;
        if (bytes[at] == '\n' && --lines == 0) return offset + 1;
        after_return = bytes[at] == '\r';
      }
    }
    return offset;
  }

 private:
  std::string path_;
  File file_;
};

/// The lines of a plain file that start within a slice, less the `head` lines at its top.
class SliceSource final : public Source {
 public:
  SliceSource(const std::string& path, const Slice& slice, std::uint64_t head) : file_(path) {
    const std::uint64_t body = file_.after_lines(0, head);
    const auto line_start = [&](std::uint64_t offset) {
      return offset <= body ? body : file_.after_lines(offset - 1, 1);
    };
    next_ = line_start(slice.begin);
    end_ = line_start(slice.end);
  }

  std::size_t read(char* destination, std::size_t size) override {
    const std::size_t count =
        file_.read(next_, destination, std::min<std::uint64_t>(size, end_ - next_));
    next_ += count;
    return count;
  }

 private:
  PlainFile file_;
  std::uint64_t next_;
  std::uint64_t end_;
};

/// For text that can only be read from its start, as a compressed file can. Its lines are dealt out
/// in runs, in proportion to the slices. Those of other ranks are left blank, so that each line
/// keeps its number.
class DealtSource final : public Source {
 public:
  DealtSource(TextReader& reader, const Slice& slice) : reader_(reader), slice_(slice) {}

  std::size_t read(char* destination, std::size_t size) override {
    if (taken_ == text_.size()) refill();
    const std::size_t count = text_.copy(destination, size, taken_);
    taken_ += count;
    return count;
  }

 private:
  /// The multiples of the golden ratio fill the slices evenly.
  bool is_own(std::uint64_t line) const {
    constexpr std::uint64_t run = 4096;
    const double share = static_cast<double>((line / run * golden_gamma) >> 11) * 0x1p-53;
    const std::uint64_t byte = std::min(
        slice_.size - 1, static_cast<std::uint64_t>(share * static_cast<double>(slice_.size)));
    return byte >= slice_.begin && byte < slice_.end;
  }

  void refill() {
    text_.clear();
    taken_ = 0;
    while (text_.size() < transfer_size) {
      const std::uint64_t before = reader_.line();
      const std::optional<std::string_view> row = reader_.next_line();
      if (!row) return;
      if (is_own(before)) {
        (text_ += *row) += '\n';
      } else {
        text_.append(reader_.line() - before, '\n');
      }
    }
  }

  TextReader& reader_;
  Slice slice_;
  std::string text_;
  std::size_t taken_ = 0;
};

}  // namespace hunch::detail::mpi
