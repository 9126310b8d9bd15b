#include "widgets/common/qt_text.h"

#include "core/io/text/encoding.h"

namespace slamscope {

QString to_qt(std::string_view text) {
  return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

// A byte that is no UTF-8 travels as the lone surrogate U+DC00 + byte, as in Python.
QString path_to_qt(const std::filesystem::path& path) {
  if (is_utf8(path.native())) return to_qt(path.native());
  QString text;
  for (const unsigned char byte : path.native()) text += QChar(byte < 0x80 ? byte : 0xDC00 + byte);
  return text;
}

std::filesystem::path path_from_qt(const QString& path) {
  std::string bytes;
  qsizetype begin = 0;
  for (qsizetype i = 0; i < path.size(); ++i) {
    if (!path[i].isLowSurrogate() || (i > 0 && path[i - 1].isHighSurrogate())) continue;
    bytes.append(path.mid(begin, i - begin).toStdString()).append(1, static_cast<char>(path[i].cell()));
    begin = i + 1;
  }
  return bytes + path.mid(begin).toStdString();
}

QString as_rich_text(const QString& plain) {
  return "<qt>" + plain.toHtmlEscaped().replace('\n', "<br>") + "</qt>";
}

}  // namespace slamscope
