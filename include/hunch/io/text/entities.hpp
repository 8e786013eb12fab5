// The character references of GML and Pajek: "&#233;", "&eacute;" and "&quot;".
#pragma once

#include <charconv>
#include <cstdint>
#include <string>
#include <string_view>

#include "hunch/io/text/strings.hpp"

namespace hunch::detail {

/// 0 if `name`, which stood between '&' and ';', is no reference.
HUNCH_LIGHT inline std::uint32_t entity_code(std::string_view name) {
  if (name.starts_with('#')) {
    const bool is_hex = name.starts_with("#x") || name.starts_with("#X");
    const char* const end = name.data() + name.size();
    std::uint64_t code = 0;
    const bool whole =
        std::from_chars(name.data() + (is_hex ? 2 : 1), end, code, is_hex ? 16 : 10).ptr == end;
    return whole && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff)
               ? static_cast<std::uint32_t>(code)
               : 0;
  }
  std::string_view names = "quot amp apos lt gt";
  for (const char letter : std::string_view("\"&'<>")) {
    if (take_word(names) == name) return static_cast<std::uint32_t>(letter);
  }
  // The letters of Latin-1, in order.
  names =
      "Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute "
      "Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml "
      "Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc "
      "euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash "
      "ugrave uacute ucirc uuml yacute thorn yuml";
  for (std::uint32_t code = 0xc0; !names.empty(); ++code) {
    if (take_word(names) == name) return code;
  }
  return 0;
}

/// An '&' that starts no reference stays.
HUNCH_LIGHT inline void resolve_entities(std::string& text) {
  if (text.find('&') == std::string::npos) return;
  constexpr std::size_t longest = 10;
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = std::string_view(text).substr(at + 1, longest);
    const std::size_t end = text[at] == '&' ? rest.find(';') : std::string_view::npos;
    const std::uint32_t code = end == std::string_view::npos ? 0 : entity_code(rest.substr(0, end));
    if (code == 0) {
      plain += text[at];
    } else {
      append_utf8(plain, code);
      at += end + 1;
    }
  }
  text.swap(plain);
}

}  // namespace hunch::detail
