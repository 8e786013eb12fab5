// A file that appears whole or not at all.
#pragma once

#include <cerrno>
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
#include "hunch/io/bytes/destination.hpp"
#include "hunch/io/bytes/gzip.hpp"
#include "hunch/io/bytes/members.hpp"
#include "hunch/io/bytes/source.hpp"

#ifdef _WIN32
#include <io.h>
#else
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#endif

namespace hunch::detail {

/// Writes to a temporary file, which commit() renames. "-", a descriptor such as /dev/fd/3,
/// a pipe or a device is written directly. A name that ends in .gz is compressed.
class Output {
 public:
  HUNCH_COLD explicit Output(std::string path) : path_(std::move(path)) {
    gzip_ = lowercase(path_).ends_with(".gz");
    if (gzip_ ? !can_compress : without_compression(path_) != path_) {
      throw UsageError(path_ + ": cannot write this compression; leave the suffix out" +
                       (can_compress ? ", or use .gz" : ""));
    }
    const Destination destination = destination_of(path_);
    if (destination.kind == Destination::Kind::file) {
      open_beside(destination);
    } else if (destination.kind == Destination::Kind::descriptor) {
      open_descriptor(destination.descriptor);
    } else {
      std::error_code ignored;
      file_ =
          std::fopen(path_.c_str(), std::filesystem::is_regular_file(path_, ignored) ? "ab" : "wb");
    }
    if (file_ == nullptr) fail();
  }
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  HUNCH_COLD ~Output() {
    if (file_ != nullptr && !is_standard()) static_cast<void>(std::fclose(file_));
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

  /// For the reader of a pipe. A file still appears only at commit().
  void flush() {
    if (std::fflush(file_) != 0) fail();
  }

  HUNCH_COLD void commit() {
    if (gzip_ && !started_) put(compressed(""));
    flush();
    if (is_standard()) return;
    if (!temporary_.empty() && !reaches_disk(file_)) fail();
    if (foreign_) return overwrite_target();
    if (std::fclose(std::exchange(file_, nullptr)) != 0) fail();
    if (temporary_.empty()) return;
    std::error_code error;
    std::filesystem::rename(temporary_, target_, error);
    if (error) fail(error.message());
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

  HUNCH_COLD void open_beside(const Destination& destination) {
    namespace fs = std::filesystem;
    target_ = destination.path;
    std::error_code ignored;
    const fs::file_status old = fs::status(target_, ignored);
    constexpr auto writable =
        fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write;
    // A rename would get past the file's own protection.
    if (fs::exists(old) &&
        ((old.permissions() & writable) == fs::perms::none || !may_write_target()))
      fail("it is read-only; allow writing to it, or name another file");
    temporary_ = destination.temporary();
    file_ = std::fopen(temporary_.string().c_str(), create_new);
    if (file_ == nullptr && errno == EEXIST) {
      temporary_ += std::to_string(std::chrono::steady_clock::now().time_since_epoch().count());
      file_ = std::fopen(temporary_.string().c_str(), create_new);
    }
    if (file_ == nullptr || !fs::exists(old)) return;
    foreign_ = !takes_owner();
    fs::permissions(temporary_,
                    foreign_ ? fs::perms::owner_read | fs::perms::owner_write : old.permissions(),
                    ignored);
  }

  /// The only way to keep an owner that we may not give a new file.
  void overwrite_target() {
    const File target = owned_file(std::fopen(target_.string().c_str(), "r+b"));
    if (!target) fail();
    const std::uintmax_t size = std::filesystem::file_size(temporary_);
#ifdef __linux__
    // A full disk must show before the old content goes.
    if (size > 0 &&
        fallocate(fileno(target.get()), FALLOC_FL_KEEP_SIZE, 0, static_cast<off_t>(size)) != 0 &&
        errno != EOPNOTSUPP)
      fail();
#endif
    std::rewind(file_);
    std::string piece(1 << 20, '\0');
    while (const std::size_t got = std::fread(piece.data(), 1, piece.size(), file_)) {
      if (std::fwrite(piece.data(), 1, got, target.get()) != got) fail();
    }
    if (std::ferror(file_) != 0 || std::fflush(target.get()) != 0 || !reaches_disk(target.get()))
      fail();
    std::error_code error;
    std::filesystem::resize_file(target_, size, error);
    if (error) fail(error.message());
  }

  bool is_standard() const { return file_ == stdout || file_ == stderr; }

#ifdef _WIN32
  static constexpr const char* create_new = "w+b";
  static bool may_write_target() { return true; }
  static bool takes_owner() { return true; }
  static bool reaches_disk(std::FILE* file) { return _commit(_fileno(file)) == 0; }
  bool is_terminal() const { return temporary_.empty() && _isatty(_fileno(file_)) != 0; }
  void open_descriptor(int descriptor) { file_ = descriptor == 1 ? stdout : stderr; }
#else
  static constexpr const char* create_new = "w+bx";
  bool may_write_target() const {
    return faccessat(AT_FDCWD, target_.c_str(), W_OK, AT_EACCESS) == 0;
  }
  bool takes_owner() const {
    struct stat old{};
    struct stat fresh{};
    if (stat(target_.c_str(), &old) != 0 || fstat(fileno(file_), &fresh) != 0) return true;
    return (old.st_uid == fresh.st_uid && old.st_gid == fresh.st_gid) ||
           fchown(fileno(file_), old.st_uid, old.st_gid) == 0;
  }
  static bool reaches_disk(std::FILE* file) { return fsync(fileno(file)) == 0; }
  bool is_terminal() const { return temporary_.empty() && isatty(fileno(file_)) != 0; }
  void open_descriptor(int descriptor) {
    const int mode = fcntl(descriptor, F_GETFL);
    if (mode < 0 || (mode & O_ACCMODE) == O_RDONLY) fail("it is not open for writing");
    // These two may hold text that must come first.
    if (descriptor == STDOUT_FILENO || descriptor == STDERR_FILENO) {
      file_ = descriptor == STDOUT_FILENO ? stdout : stderr;
    } else if (const int copy = dup(descriptor); copy >= 0) {
      file_ = fdopen(copy, "wb");
      if (file_ == nullptr) close(copy);
    }
  }
#endif

  void put(std::string_view bytes) {
    started_ = true;
    std::string shown;
    if (is_terminal()) bytes = shown = printable(bytes, "\t\n");
    if (std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) fail();
  }

  [[noreturn]] HUNCH_COLD void fail(const std::string& reason = system_message()) const {
    throw OutputError((path_ == "-" ? "standard output" : path_) +
                      ": cannot be written: " + reason);
  }

  std::string path_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  std::FILE* file_ = nullptr;
  /// The target has an owner that the temporary file could not be given.
  bool foreign_ = false;
  bool gzip_ = false;
  bool started_ = false;
};

}  // namespace hunch::detail
