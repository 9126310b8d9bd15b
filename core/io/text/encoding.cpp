#include "core/io/text/encoding.h"

#include <algorithm>
#include <optional>
#include <span>

#include <unicode/ucsdet.h>
#include <unicode/unistr.h>
#include <unicode/ustring.h>

#include "core/io/files/input_file.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

/// ICU tells the forms of Unicode apart, with or without a byte order mark. Its guesses at code pages go by
/// the words of a language, which a table of numbers does not have, so any other text is Windows-1252.
const char* encoding_of(std::string_view sample) {
  constexpr int no_evidence = 10;  // ICU's confidence in an encoding that the bytes merely do not rule out
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), sample.data(), static_cast<int>(sample.size()), &status);
  int count = 0;
  const UCharsetMatch** const matches = ucsdet_detectAll(detector.getAlias(), &count, &status);
  for (const UCharsetMatch* const match : std::span(matches, count)) {
    const char* const name = ucsdet_getName(match, &status);
    if (std::string_view(name).starts_with("UTF") && ucsdet_getConfidence(match, &status) > no_evidence)
      return name;
  }
  return "windows-1252";
}

std::string in_utf8(std::string bytes) {
  constexpr std::size_t sample_bytes = 4096;  // ICU passes over its sample a dozen times
  const auto telling = std::ranges::find_if(bytes, [](char byte) { return byte == 0 || (byte & 0x80) != 0; });
  if (telling == bytes.end()) return bytes;  // ASCII
  const std::size_t from =
      *telling == 0 ? 0 : (telling - bytes.begin()) / sizeof(char32_t) * sizeof(char32_t);
  const char* const encoding = encoding_of(std::string_view(bytes).substr(from, sample_bytes));
  std::string text;
  icu::UnicodeString(bytes.data(), static_cast<int>(bytes.size()), encoding).toUTF8String(text);
  return text;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] != '\r') {
      text[kept++] = text[i];
    } else if (text[i + 1] != '\n') {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

std::optional<std::string> try_decode(std::string bytes) {
  std::string text = in_utf8(std::move(bytes));
  if (text.find('\0') != std::string::npos) return std::nullopt;
  while (text.starts_with("\uFEFF")) text.erase(0, std::string_view("\uFEFF").size());
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  unify_line_ends(text);
  return text;
}

}  // namespace

bool is_utf8(std::string_view text) {
  UErrorCode status = U_ZERO_ERROR;
  u_strFromUTF8(nullptr, 0, nullptr, text.data(), static_cast<int>(text.size()), &status);
  return status != U_INVALID_CHAR_FOUND;
}

std::string decode_text(std::string bytes, const std::string& name) {
  std::optional<std::string> text = try_decode(std::move(bytes));
  if (!text)
    throw InputError(name + ": this is not text, or it is damaged; logs are text, .mat or .npz files");
  return std::move(*text);
}

std::string decode_head(std::string bytes) {
  const bool cut = bytes.size() >= head_bytes;
  std::string text = try_decode(std::move(bytes)).value_or("");
  if (const std::size_t end = text.rfind('\n'); cut && end != std::string::npos) text.resize(end + 1);
  return text;
}

}  // namespace slamscope
