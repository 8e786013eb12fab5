// Streams of bytes: the interface, a file or pipe, and a look ahead.
#pragma once

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "hunch/core/system.hpp"
#include "hunch/io/text/phrase.hpp"

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

namespace hunch::detail {

HUNCH_COLD inline std::string system_message() { return std::generic_category().message(errno); }

class Source {
 public:
  Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  /// Reads from 1 to `size` bytes, or none at the end. Throws InputError.
  virtual std::size_t read(char* destination, std::size_t size) = 0;
};

/// What a stream has to say about its bytes, for whoever opened it.
using SharedNotes = std::shared_ptr<Notes>;

using File = std::shared_ptr<std::FILE>;

HUNCH_COLD inline File owned_file(std::FILE* file) {
  if (file == nullptr) return nullptr;
  return {file, [](std::FILE* open) { static_cast<void>(std::fclose(open)); }};
}

HUNCH_COLD inline std::filesystem::file_type file_type(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::status(path, ignored).type();
}

HUNCH_COLD inline bool is_regular_file(const std::string& path) {
  return path != "-" && file_type(path) == std::filesystem::file_type::regular;
}

/// "-" is standard input.
HUNCH_COLD inline File open_for_reading(const std::string& path) {
#ifdef _WIN32
  if (path == "-") _setmode(_fileno(stdin), _O_BINARY);
#endif
  if (path == "-") return {File(), stdin};  // borrowed
  if (file_type(path) == std::filesystem::file_type::directory) {
    fail_at(path, 0, {"is a folder, expected a file; name the file inside it"});
  }
  File file = owned_file(std::fopen(path.c_str(), "rb"));
  if (!file) fail_at(path, 0, {"cannot be opened: ", system_message()});
  return file;
}

class FileSource final : public Source {
 public:
  FileSource(File file, std::string name) : file_(std::move(file)), name_(std::move(name)) {}

  HUNCH_APART std::size_t read(char* destination, std::size_t size) override {
#if __has_include(<unistd.h>)
    // Unlike fread, this returns what a pipe holds now, so that a live stream is not held up.
    ssize_t count = -1;
    do {
      count = ::read(fileno(file_.get()), destination, size);
    } while (count < 0 && errno == EINTR);
    if (count >= 0) return static_cast<std::size_t>(count);
#else
    const std::size_t count = std::fread(destination, 1, size, file_.get());
    if (std::ferror(file_.get()) == 0) return count;
#endif
    fail_at(name_, 0, {"cannot be read: ", system_message()});
  }

 private:
  File file_;
  std::string name_;
};

/// A named stream whose first bytes can be looked at before they are read.
class ByteStream {
 public:
  ByteStream(std::unique_ptr<Source> source, std::string name)
      : source_(std::move(source)), name_(std::move(name)) {}

  HUNCH_APART ByteStream(ByteStream&&) noexcept = default;
  HUNCH_APART ByteStream& operator=(ByteStream&&) noexcept = default;
  HUNCH_APART ~ByteStream() = default;

  const std::string& name() const { return name_; }

  /// At least `size` bytes, unless the stream is shorter.
  HUNCH_COLD std::string_view peek(std::size_t size) {
    while (ahead_.size() < size && read_ahead(size - ahead_.size())) {
    }
    return ahead_;
  }

  /// Enough to tell any signature. A first line of text is enough: a pipe may have no more yet.
  HUNCH_COLD std::string_view signature() {
    constexpr std::size_t size = 512;
    while (ahead_.size() < size && !is_line() && read_ahead(size - ahead_.size())) {
    }
    return ahead_;
  }

  void skip(std::size_t peeked) { ahead_.erase(0, peeked); }

  HUNCH_APART std::size_t read(char* destination, std::size_t size) {
    if (ahead_.empty()) return source_->read(destination, size);
    const std::size_t count = ahead_.copy(destination, size);
    skip(count);
    return count;
  }

  [[noreturn]] HUNCH_COLD void fail(Phrase message) const { fail_at(name_, 0, message); }

 private:
  bool is_line() const {
    return ahead_.size() >= 4 && ahead_.back() == '\n' && ahead_.find('\0') == std::string::npos;
  }

  HUNCH_COLD bool read_ahead(std::size_t size) {
    const std::size_t held = ahead_.size();
    ahead_.resize(held + size);
    ahead_.resize(held + source_->read(ahead_.data() + held, size));
    return ahead_.size() > held;
  }

  std::unique_ptr<Source> source_;
  std::string name_;
  std::string ahead_;
};

inline constexpr std::size_t transfer_size = 1 << 17;

HUNCH_COLD inline ByteStream open_stream(const std::string& path) {
  const std::string name = path == "-" ? "standard input" : path;
  return {std::unique_ptr<Source>(new FileSource(open_for_reading(path), name)), name};
}

}  // namespace hunch::detail
