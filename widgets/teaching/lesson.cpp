#include "widgets/teaching/lesson.h"

#include <QDir>
#include <QFile>
#include <QFileInfo>
#include <QRegularExpression>
#include <QStringDecoder>
#include <QTextBlock>
#include <QTextCursor>
#include <QTextDocument>
#include <QUrl>
#include <algorithm>

#include "core/parameters/parameters.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "widgets/common/qt_text.h"
#include "widgets/map/layers.h"

namespace slamscope {
namespace {

constexpr qint64 largest_lesson = qint64{256} * 1024;  // bytes

Scenario linked_scenario(const std::string& name) {
  std::vector<std::string> names;
  for (const Scenario& scenario : builtin_scenarios()) {
    if (scenario.name == name) return scenario;
    names.push_back(scenario.name);
  }
  throw InputError(in_quotes(name) + " is not a built-in scenario; the nearest is " +
                   in_quotes(nearest_word(name, names)));
}

void add_linked_change(const std::string& assignment, Assignments& changes) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos) throw InputError(in_quotes(assignment) + " should read PARAMETER=VALUE");
  const ParameterSpec& spec = parameter(assignment.substr(0, equals));
  if (spec.type == ParameterType::path)
    throw InputError(spec.name + " names a file, which a lesson may not do");
  const std::string value = assignment.substr(equals + 1);
  Parameters().set(spec.name, value);  // throws for a value that the parameter does not take
  changes[spec.name] = value;
}

std::size_t linked_frame(const QString& text) {
  bool is_number = false;
  const uint frame = text.toUInt(&is_number);
  if (!is_number) throw InputError(in_quotes(text.toStdString()) + " is not a frame number");
  return frame;
}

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

}  // namespace

LessonLink parse_lesson_link(const QString& target) {
  LessonLink link;
  for (const QString& part : target.split('&')) {
    const QString action = part.section(':', 0, 0);
    const QString argument = QUrl::fromPercentEncoding(part.section(':', 1).toUtf8());
    if (action == "scenario") {
      link.scenario = linked_scenario(argument.toStdString());
    } else if (action == "set") {
      add_linked_change(argument.toStdString(), link.changes);
    } else if (action == "frame") {
      link.frame = linked_frame(argument);
    } else if (action == "show") {
      Layers().set(link.layers = argument.toStdString(), true);  // throws for one that there is not
    } else {
      throw InputError(
          in_quotes(part.left(80).toStdString()) +
          ": a lesson's link can only load a scenario, set a parameter, go to a frame or show a layer");
    }
  }
  return link;
}

QString describe(const LessonLink& link) {
  QStringList lines;
  if (link.scenario) lines << "Load the scenario " + to_qt(link.scenario->name);
  for (const auto& [name, value] : link.changes)
    lines << "Set " + to_qt(name) + " to " + to_qt(value).left(80);
  if (link.frame) lines << QString("Go to frame %1").arg(*link.frame);
  if (!link.layers.empty()) lines << "Show the layer " + to_qt(link.layers);
  return lines.join('\n');
}

std::vector<Lesson> builtin_lessons() {
  std::vector<Lesson> lessons;
  for (const QFileInfo& file : QDir(":/lessons").entryInfoList({"*.md"}, QDir::Files, QDir::Name)) {
    lessons.push_back(read_lesson(file.filePath()));
  }
  return lessons;
}

Lesson read_lesson(const QString& path) {
  const QFileInfo info(path);
  const auto refusal = [&](const QString& cause) {
    return InputError((info.fileName() + ": " + cause).toStdString());
  };
  if (!info.isFile()) throw refusal("there is no such file");
  QFile file(path);
  if (!file.open(QIODevice::ReadOnly)) throw refusal(file.errorString());
  const QByteArray bytes = file.read(largest_lesson + 1);
  if (bytes.size() > largest_lesson) throw refusal("a lesson may have 256 kB at most");
  const QString text = decode_lesson(bytes).replace("\r\n", "\n").replace('\r', '\n');
  if (text.contains(QChar::Null)) throw refusal("this is not a text file; a lesson is Markdown");
  if (text.trimmed().isEmpty()) throw refusal("the file is empty");
  const auto heading = QRegularExpression("^# +(.+)$", QRegularExpression::MultilineOption).match(text);
  return {heading.hasMatch() ? heading.captured(1) : info.completeBaseName(), text};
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
