#pragma once

#include <QString>
#include <memory>
#include <vector>

#include "widgets/lessons/lesson_link.h"

class QTextDocument;

namespace slamscope {

/// In version 1 every link is a step. In version 2 every heading that is a link is one.
inline constexpr int newest_lesson_version = 2;

struct Lesson {
  QString title;
  QString markdown;
  int version = 1;
  QString path = {};  ///< empty for a built-in one
};

struct LessonStep {
  QString title;
  QString caption;   ///< rich text
  QString equation;  ///< plain text
  QString target;    ///< its link, as written
  LessonLink scene;  ///< with all that carries over from the steps before
  int begin = 0;     ///< its text in the document
  int end = 0;
};

[[nodiscard]] std::vector<Lesson> builtin_lessons();

/// Throws an InputError if the file cannot be read, is not text, is far too long for a lesson, is of a newer
/// version, or has a step that cannot be shown.
[[nodiscard]] Lesson read_lesson(const QString& path);

/// The lesson as a document that refers to nothing outside itself: HTML stays text, comments are left out and
/// a picture becomes its description.
[[nodiscard]] std::unique_ptr<QTextDocument> lesson_document(const Lesson& lesson);

/// `document` is that of a lesson of this version. Throws an InputError for a heading with a bad link.
[[nodiscard]] std::vector<LessonStep> steps_of(const QTextDocument& document, int version);

/// Adds a step to the end of a lesson file, which is made if there is none. The words are plain text. Throws
/// an InputError, and then leaves the file as it was.
void append_step(const QString& path, const QString& title, const QString& caption, const LessonLink& scene);

}  // namespace slamscope
