// Opens a path and takes off its compression and archive layers, known by their content.
#pragma once

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/io/bytes/archive.hpp"
#include "hunch/io/bytes/gzip.hpp"
#include "hunch/io/bytes/members.hpp"
#include "hunch/io/bytes/source.hpp"

namespace hunch::detail {

inline std::string compression_kind(std::string_view start) {
  if (start.starts_with("\x1f\x8b")) return "gzip";
  if (start.starts_with("BZh") && start.size() >= 10 &&
      (start.substr(4, 6) == "1AY&SY" || start.substr(4, 6) == "\x17rE8P\x90")) {
    return "bzip2";
  }
  if (start.starts_with("\xfd\x37zXZ")) return "xz";
  if (start.starts_with("\x28\xb5\x2f\xfd") || start.starts_with("\x50\x2a\x4d\x18")) return "zstd";
  return "";
}

inline std::string archive_kind(std::string_view start) {
  if (start.starts_with("PK\x03\x04") || start.starts_with("PK\x05\x06")) return "zip";
  const bool is_tar = start.size() > 262 && start.substr(257, 5) == "ustar" &&
                      start.substr(0, 257).find('\0') != std::string_view::npos;
  return is_tar ? "tar" : "";
}

inline ByteStream decompressed(ByteStream stream) {
  constexpr int deepest = 4;
  for (int depth = 0;; ++depth) {
    const std::string kind = compression_kind(stream.signature());
    if (kind.empty()) return stream;
    if (depth == deepest) stream.fail("is compressed more than four times over; unpack it");
    if (kind == "gzip") {
      stream = gunzip(std::move(stream));
      continue;
    }
    const std::string name = stream.name();
    auto source = std::make_unique<ArchiveSource>(std::move(stream), Packing::compressed, kind);
    source->next_member();
    stream = ByteStream(std::move(source), name);
  }
}

inline bool is_regular_file(const std::string& path) {
  std::error_code ignored;
  return path != "-" && std::filesystem::is_regular_file(path, ignored);
}

/// The content of a path, and the files that lie beside it in its folder or archive.
class Input {
 public:
  explicit Input(const std::string& path, const std::string& member = "")
      : path_(path), stream_(open_stream(path)) {
    plain_file_ = is_regular_file(path) && compression_kind(stream_.signature()).empty();
    stream_ = decompressed(std::move(stream_));
    archive_ = archive_kind(stream_.signature());
    if (archive_.empty()) {
      if (!member.empty()) stream_.fail("is not an archive, so it has no member '" + member + "'");
      return;
    }
    plain_file_ = false;
    if (is_regular_file(path)) {
      reopen_ = [path] { return decompressed(open_stream(path)); };
    } else {
      spool();
    }
    ArchiveSource listing(reopen_(), Packing::archive, archive_);
    while (auto next = listing.next_member()) members_.push_back(std::move(*next));
    listing.drain();
    path_ = choose(member);
    stream_ = open_member(path_);
  }

  ByteStream& stream() { return stream_; }
  /// The path, or that of the member inside an archive.
  const std::string& path() const { return path_; }
  /// Whether path() is a file on disk that holds the content as it is.
  bool is_plain_file() const { return plain_file_; }

  /// The file that has this one's name with another extension, compressed or not.
  std::optional<ByteStream> sibling(const std::string& suffix) const {
    const std::string plain = without_extension(path_) + suffix;
    std::vector<std::string> paths{plain};
    for (const std::string_view packed : compression_suffixes)
      paths.push_back(plain + std::string(packed));
    for (const std::string& path : paths) {
      if (archive_.empty() && is_regular_file(path)) return decompressed(open_stream(path));
      if (std::ranges::count(members_, path) > 0) return open_member(path);
    }
    return std::nullopt;
  }

  std::vector<std::string> notes() const {
    if (members_.size() < 2) return {};
    return {"read " + path_ + ", one of " + std::to_string(members_.size()) +
            " files in the archive"};
  }

 private:
  // An archive is read twice, to list it and to unpack it, and a pipe cannot be.
  void spool() {
    const File file = owned_file(std::tmpfile());
    std::vector<char> bytes(transfer_size);
    bool written = file != nullptr;
    while (const std::size_t count = written ? stream_.read(bytes.data(), bytes.size()) : 0) {
      written = std::fwrite(bytes.data(), 1, count, file.get()) == count;
    }
    if (!written || std::fflush(file.get()) != 0) {
      stream_.fail("cannot keep the archive in a temporary file: " + system_message());
    }
    reopen_ = [file, name = stream_.name()] {
      return ByteStream(std::make_unique<SpoolSource>(file, name), name);
    };
  }

  // Several readers of one temporary file, each at its own position.
  class SpoolSource final : public Source {
   public:
    SpoolSource(File file, std::string name) : file_(std::move(file)), name_(std::move(name)) {}
    std::size_t read(char* destination, std::size_t size) override {
      const bool placed = std::fseek(file_.get(), position_, SEEK_SET) == 0;
      const std::size_t count = placed ? std::fread(destination, 1, size, file_.get()) : 0;
      if (!placed || std::ferror(file_.get()) != 0) {
        throw InputError(name_, 0, "cannot be read back: " + system_message());
      }
      position_ += static_cast<long>(count);
      return count;
    }

   private:
    File file_;
    std::string name_;
    long position_ = 0;
  };

  std::string choose(const std::string& wanted) const {
    if (std::ranges::count(members_, "[Content_Types].xml") +
            std::ranges::count(members_, "mimetype") >
        0) {
      stream_.fail("is an office document, expected a graph; save the sheet as CSV");
    }
    if (std::ranges::count(members_, wanted) > 0) return wanted;
    std::vector<std::string> found = wanted.empty() ? graph_candidates(members_) : members_;
    std::erase_if(found, [&](const std::string& path) {
      return !wanted.empty() && !path.ends_with("/" + wanted);
    });
    if (found.size() == 1) return found.front();
    if (!found.empty()) {
      stream_.fail("holds several files that may be the graph: " + listed(found) +
                   "; choose one with --member");
    }
    stream_.fail((wanted.empty() ? "holds no file that looks like a graph"
                                 : "has no member " + in_quotes(wanted)) +
                 (members_.empty() ? "" : "; choose with --member from " + listed(members_)));
  }

  ByteStream open_member(const std::string& path) const {
    ByteStream whole = reopen_();
    const std::string name = whole.name() + "(" + printable(path) + ")";
    auto source = std::make_unique<ArchiveSource>(std::move(whole), Packing::archive, archive_);
    for (auto next = source->next_member(); next && *next != path;) next = source->next_member();
    return decompressed(ByteStream(std::move(source), name));
  }

  std::string path_;
  ByteStream stream_;
  bool plain_file_ = false;
  std::string archive_;
  std::vector<std::string> members_;
  std::function<ByteStream()> reopen_;
};

}  // namespace hunch::detail
