// Opens a path and takes off its compression and archive layers, known by their content.
#pragma once

#include <cstdio>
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

HUNCH_COLD inline std::string_view compression_kind(std::string_view start) {
  if (start.starts_with("\x1f\x8b")) return "gzip";
  if (start.starts_with("BZh") && start.size() >= 10 &&
      (start.substr(4, 6) == "1AY&SY" || start.substr(4, 6) == "\x17rE8P\x90")) {
    return "bzip2";
  }
  if (start.starts_with("\xfd\x37zXZ")) return "xz";
  if (start.starts_with("\x28\xb5\x2f\xfd") || start.starts_with("\x50\x2a\x4d\x18")) return "zstd";
  return "";
}

HUNCH_COLD inline std::string_view archive_kind(std::string_view start) {
  if (start.starts_with("PK\x03\x04") || start.starts_with("PK\x05\x06")) return "zip";
  const bool is_tar = start.size() > 262 && start.substr(257, 5) == "ustar" &&
                      start.substr(0, 257).find('\0') != std::string_view::npos;
  return is_tar ? "tar" : "";
}

/// What is ignored after the data goes into `notes`; without them, it is an error.
HUNCH_COLD inline ByteStream decompressed(ByteStream stream, const SharedNotes& notes) {
  constexpr int deepest = 4;
  for (int depth = 0;; ++depth) {
    const std::string_view kind = compression_kind(stream.signature());
    if (kind.empty()) return stream;
    if (depth == deepest) stream.fail({"is compressed more than four times over; unpack it"});
    const std::string name = stream.name();
    stream = ByteStream(kind == "gzip" ? gunzip(stream, notes) : unpack(stream, kind, 0), name);
  }
}

/// Several readers of one temporary file, each at its own position.
class SpoolSource final : public Source {
 public:
  SpoolSource(File file, std::string name) : file_(std::move(file)), name_(std::move(name)) {}

  HUNCH_APART std::size_t read(char* destination, std::size_t size) override {
    const bool placed = started_ ? std::fsetpos(file_.get(), &position_) == 0
                                 : std::fseek(file_.get(), 0, SEEK_SET) == 0;
    const std::size_t count = placed ? std::fread(destination, 1, size, file_.get()) : 0;
    started_ =
        placed && std::ferror(file_.get()) == 0 && std::fgetpos(file_.get(), &position_) == 0;
    if (!started_) fail_at(name_, 0, {"cannot be read back: ", system_message()});
    return count;
  }

 private:
  File file_;
  std::string name_;
  std::fpos_t position_{};
  bool started_ = false;
};

/// The content of a path, and the files that lie beside it in its folder or archive.
class Input {
 public:
  HUNCH_COLD explicit Input(const std::string& path, const std::string& member = "")
      : outer_path_(path), path_(path), notes_(new Notes), stream_(open_stream(path)) {
    name_ = stream_.name();
    plain_file_ = is_regular_file(path) && compression_kind(stream_.signature()).empty();
    stream_ = decompressed(std::move(stream_), notes_);
    archive_ = archive_kind(stream_.signature());
    if (archive_.empty()) {
      inner_member_ = member;
      return;
    }
    plain_file_ = false;
    if (!is_regular_file(path)) spool();
    ByteStream whole = reopen(notes_);
    members_ = list_members(whole, archive_);
    path_ = choose(member);
    if (members_.size() > 1)
      add_note(*notes_, {"read ", path_, ", one of ", members_.size(), " files in the archive"});
    if (index_of(members_, path_) != last_copy(path_))
      add_note(*notes_, {"read the last of the archive's copies of ", path_});
    stream_ = open_member(last_copy(path_));
  }
  Input(Input&&) = default;
  Input& operator=(Input&&) = default;
  HUNCH_COLD ~Input() = default;

  ByteStream& stream() { return stream_; }
  /// The path, or that of the member inside an archive.
  const std::string& path() const { return path_; }
  /// Whether path() is a file on disk that holds the content as it is.
  bool is_plain_file() const { return plain_file_; }

  /// The member that was asked for, if it names no file: it may name a part of this one.
  const std::string& inner_member() const { return inner_member_; }
  /// For a format that has no parts.
  HUNCH_COLD void refuse_inner_member() const {
    if (!inner_member_.empty())
      fail_at(name_, 0, {"is not an archive, so it has no member ", cite(inner_member_)});
  }

  /// The file that has this one's name with another extension, compressed or not.
  HUNCH_COLD std::optional<ByteStream> sibling(const char* suffix) const {
    for (std::size_t index = 0; index <= compression_suffixes.size(); ++index) {
      const std::string path = joined(
          {without_extension(path_), suffix, index == 0 ? "" : compression_suffixes[index - 1]});
      if (archive_.empty() && is_regular_file(path)) return decompressed(open_stream(path), notes_);
      if (last_copy(path) != no_column) return open_member(last_copy(path));
    }
    return std::nullopt;
  }

  /// Those since the last call. The stream may add to them as it ends.
  HUNCH_COLD Notes take_notes() { return std::exchange(*notes_, {}); }

 private:
  // An archive is read twice, to list it and to unpack it, and a pipe cannot be.
  HUNCH_COLD void spool() {
    spool_ = owned_file(std::tmpfile());
    std::string bytes(transfer_size, '\0');
    bool written = spool_ != nullptr;
    while (const std::size_t count = written ? stream_.read(bytes.data(), bytes.size()) : 0)
      written = std::fwrite(bytes.data(), 1, count, spool_.get()) == count;
    if (!written || std::fflush(spool_.get()) != 0)
      stream_.fail({"cannot keep the archive in a temporary file: ", system_message()});
  }

  HUNCH_COLD ByteStream reopen(const SharedNotes& notes) const {
    if (!spool_) return decompressed(open_stream(outer_path_), notes);
    return {std::unique_ptr<Source>(new SpoolSource(spool_, name_)), name_};
  }

  // A file that is appended to a tar again replaces its earlier copy.
  HUNCH_COLD std::size_t last_copy(const std::string& path) const {
    std::size_t index = members_.size();
    while (index-- > 0 && members_[index] != path) {
    }
    return index;
  }

  HUNCH_COLD std::string choose(const std::string& wanted) {
    if (!wanted.empty() && last_copy(wanted) != no_column) return wanted;
    const char* const as_csv = "save the table of edges as CSV";
    if (last_copy("xl/workbook.xml") != no_column || last_copy("xl/workbook.bin") != no_column)
      stream_.fail({"is an Excel workbook, which is not read; ", as_csv});
    if (last_copy("[Content_Types].xml") != no_column || last_copy("mimetype") != no_column)
      stream_.fail({"is an office document, such as Excel's, which is not read; ", as_csv});
    if (last_copy("Project_xml") != no_column)
      stream_.fail({"is a Gephi project, which is not read; export the graph as GEXF"});
    if (!members_.empty() && members_[0].ends_with(".npy"))
      stream_.fail(
          {"holds NumPy arrays, which are not read; save the matrix with scipy.io.mmwrite"});
    const Words found =
        wanted.empty() ? graph_candidates(members_) : members_named(members_, wanted);
    if (found.size() == 1) return found.front();
    if (!found.empty()) {
      stream_.fail({"holds several files that may be the graph: ", listed(found),
                    "; choose one with --member"});
    }
    if (const Words files = graph_candidates(members_);
        files.size() == 1 && extension(files[0]) == "paj") {
      inner_member_ = wanted;
      return files[0];
    }
    const char* const advice = members_.empty() ? "" : "; choose with --member from ";
    if (wanted.empty())
      stream_.fail({"holds no file that looks like a graph", advice, listed(members_)});
    stream_.fail({"has no member ", cite(wanted), advice, listed(members_)});
  }

  HUNCH_COLD ByteStream open_member(std::size_t index) const {
    ByteStream whole = reopen(SharedNotes(new Notes));  // the listing has made them already
    const std::string name = joined({name_, "(", printable(members_[index]), ")"});
    return decompressed(ByteStream(unpack(whole, archive_, index), name), notes_);
  }

  std::string outer_path_;
  std::string path_;
  std::string name_;
  std::string inner_member_;
  SharedNotes notes_;
  ByteStream stream_;
  bool plain_file_ = false;
  std::string_view archive_;
  Words members_;
  File spool_;
};

}  // namespace hunch::detail
