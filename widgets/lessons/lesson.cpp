#include "widgets/lessons/lesson.h"

#include <QDir>
#include <QFile>
#include <QFileInfo>
#include <QRegularExpression>
#include <QStringDecoder>
#include <QTextBlock>
#include <QTextCursor>
#include <QTextDocument>
#include <algorithm>

#include "core/platform/atomic_file.h"
#include "core/platform/input_error.h"
#include "widgets/common/qt_text.h"

namespace slamscope {
namespace {

constexpr qint64 largest_lesson = qint64{256} * 1024;  // bytes

QString decode_lesson(const QByteArray& bytes) {
  QStringDecoder decoder(QStringConverter::encodingForData(bytes).value_or(QStringConverter::Utf8));
  const QString text = decoder.decode(bytes);
  return decoder.hasError() ? QString::fromLatin1(bytes) : text;
}

void replace_pictures(QTextDocument& document) {
  // Qt would open whatever file a picture names. From the end, so that positions stay valid.
  QTextCursor cursor(&document);
  for (int position = document.characterCount() - 1; position-- > 0;) {
    if (document.characterAt(position) != QChar::ObjectReplacementCharacter) continue;
    cursor.setPosition(position);
    cursor.setPosition(position + 1, QTextCursor::KeepAnchor);
    const QString description = cursor.charFormat().stringProperty(QTextFormat::ImageAltText);
    cursor.insertText("[" + (description.isEmpty() ? "picture" : description) + "]", QTextCharFormat());
  }
}

QString version_line(const QString& version) { return "<!-- slamscope lesson version " + version + " -->"; }

Lesson lesson_from(const QByteArray& bytes, const QFileInfo& file) {
  static const QRegularExpression stated("\\A\\s*" + version_line("(\\d+)"));
  static const QRegularExpression first_heading("^# +(.+)$", QRegularExpression::MultilineOption);
  if (bytes.size() > largest_lesson) throw InputError("a lesson may have 256 kB at most");
  const QString text = decode_lesson(bytes).replace("\r\n", "\n").replace('\r', '\n');
  if (text.contains(QChar::Null)) throw InputError("this is not a text file; a lesson is Markdown");
  if (text.trimmed().isEmpty()) throw InputError("the file is empty");
  const QRegularExpressionMatch version = stated.match(text);
  if (version.captured(1).toDouble() > newest_lesson_version)
    throw InputError("this lesson has version " + version.captured(1).toStdString() +
                     ", from a newer Slamscope");
  const QRegularExpressionMatch heading = first_heading.match(text);
  return {heading.hasMatch() ? heading.captured(1).replace(QRegularExpression(R"(\\(\W))"), "\\1")
                             : file.completeBaseName(),
          text, std::max(1, version.captured(1).toInt())};
}

QByteArray lesson_bytes(const QString& path) {
  if (!QFileInfo(path).isFile()) throw InputError("there is no such file");
  QFile file(path);
  if (!file.open(QIODevice::ReadOnly)) throw InputError(file.errorString().toStdString());
  return file.read(largest_lesson + 1);
}

Lesson checked_lesson(const QByteArray& bytes, const QFileInfo& file) {
  Lesson lesson = lesson_from(bytes, file);
  std::ignore = steps_of(*lesson_document(lesson), lesson.version);
  lesson.path = file.absoluteFilePath();
  return lesson;
}

InputError about_lesson(const QString& path, const InputError& error) {
  return InputError(QFileInfo(path).fileName().toStdString() + ": " + error.what());
}

QString as_markdown(QString plain) {
  static const QRegularExpression indent("(?m)^[ \t]+");
  static const QRegularExpression markup(R"((?m)([\\`*_\[\]<>#!|&~]|^[-+=]|(?<=\d)[.)](?= )))");
  return plain.remove(indent).replace(markup, R"(\\1)");
}

}  // namespace

std::vector<Lesson> builtin_lessons() {
  std::vector<Lesson> lessons;
  for (const QFileInfo& file : QDir(":/lessons").entryInfoList({"*.md"}, QDir::Files, QDir::Name))
    lessons.push_back(lesson_from(lesson_bytes(file.filePath()), file));
  return lessons;
}

Lesson read_lesson(const QString& path) {
  try {
    return checked_lesson(lesson_bytes(path), QFileInfo(path));
  } catch (const InputError& error) {
    throw about_lesson(path, error);
  }
}

void append_step(const QString& path, const QString& title, const QString& caption, const LessonLink& scene) {
  const QFileInfo file(path);
  QByteArray bytes;
  try {
    const Lesson old = file.exists() ? lesson_from(lesson_bytes(path), file)
                                     : Lesson{{},
                                              version_line(QString::number(newest_lesson_version)) + "\n# " +
                                                  as_markdown(file.completeBaseName()),
                                              newest_lesson_version};
    if (old.version < newest_lesson_version)
      throw InputError("this lesson has no steps to add to; choose a new file");
    bytes = (old.markdown.trimmed() + "\n\n## [" + as_markdown(title.simplified()) + "](" +
             format_lesson_link(scene) + ")\n\n" + as_markdown(caption.trimmed()) + "\n")
                .toUtf8();
    std::ignore = checked_lesson(bytes, file);
  } catch (const InputError& error) {
    throw about_lesson(path, error);
  }
  write_atomically(path_from_qt(path), bytes.toStdString());
}

std::unique_ptr<QTextDocument> lesson_document(const Lesson& lesson) {
  QString markdown = lesson.markdown;
  markdown.remove(QRegularExpression("<!--.*?(-->|\\z)", QRegularExpression::DotMatchesEverythingOption));
  markdown.replace(QRegularExpression(R"((\d) (?=[cm]?m\b))"), "\\1\u00a0");  // a length stays on one line
  auto document = std::make_unique<QTextDocument>();
  document->setUndoRedoEnabled(false);
  document->setLayoutEnabled(false);
  document->setMarkdown(markdown, QTextDocument::MarkdownFeatures(QTextDocument::MarkdownDialectGitHub) |
                                      QTextDocument::MarkdownNoHTML);
  replace_pictures(*document);
  document->setLayoutEnabled(true);
  return document;
}

}  // namespace slamscope
