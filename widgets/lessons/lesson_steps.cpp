#include <QTextBlock>
#include <QTextBoundaryFinder>
#include <QTextDocument>
#include <algorithm>

#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "widgets/lessons/lesson.h"

namespace slamscope {
namespace {

/// Where the sentence begins that holds this character of a block.
int sentence_start(const QTextBlock& block, int offset) {
  QTextBoundaryFinder sentences(QTextBoundaryFinder::Sentence, block.text());
  sentences.setPosition(offset + 1);
  return block.position() + std::max(0, static_cast<int>(sentences.toPreviousBoundary()));
}

/// Each with its title, its link and where it begins.
std::vector<LessonStep> linked_steps(const QTextDocument& document, int version) {
  std::vector<LessonStep> steps;
  for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
    if (version > 1 && block.blockFormat().headingLevel() == 0) continue;
    QString previous;
    for (const QTextLayout::FormatRange& range : block.textFormats()) {
      const QString target = range.format.anchorHref();
      if (!target.isEmpty() && target != previous)
        steps.push_back(
            {{}, {}, {}, target, {}, version > 1 ? block.position() : sentence_start(block, range.start)});
      if (!target.isEmpty()) steps.back().title += block.text().mid(range.start, range.length);
      previous = target;
    }
  }
  return steps;
}

void add_words(LessonStep& step, const QTextDocument& document) {
  QStringList paragraphs;
  QStringList equations;
  for (QTextBlock block = document.findBlock(step.begin); block.isValid() && block.position() < step.end;
       block = block.next()) {
    if (block.blockFormat().headingLevel() > 0) continue;
    if (block.blockFormat().hasProperty(QTextFormat::BlockQuoteLevel)) {
      equations << block.text().replace(QChar::LineSeparator, '\n');
      continue;
    }
    QString words;
    for (const QTextLayout::FormatRange& range : block.textFormats()) {
      const int from = std::max(range.start, step.begin - block.position());
      const int to = std::min(range.start + range.length, step.end - block.position());
      if (from >= to) continue;
      const QString text = block.text().mid(from, to - from).toHtmlEscaped();
      words += range.format.fontWeight() > QFont::Normal ? "<b>" + text + "</b>"
               : range.format.fontItalic()               ? "<i>" + text + "</i>"
                                                         : text;
    }
    if (!words.trimmed().isEmpty()) paragraphs << (block.textList() != nullptr ? "• " : "") + words.trimmed();
  }
  step.caption = paragraphs.join(' ');
  step.equation = equations.join('\n');
}

}  // namespace

std::vector<LessonStep> steps_of(const QTextDocument& document, int version) {
  std::vector<LessonStep> steps;
  for (LessonStep& step : linked_steps(document, version)) {
    try {
      step.scene =
          scene_after(steps.empty() ? LessonLink() : steps.back().scene, parse_lesson_link(step.target));
      steps.push_back(std::move(step));
    } catch (const InputError& error) {
      // In version 1 it may be an ordinary link, which says why it does nothing when it is clicked.
      if (version > 1)
        throw InputError("in the step " + in_quotes(step.title.toStdString()) + ", " + error.what());
    }
  }
  for (LessonStep& step : steps) {
    const auto next = std::ranges::upper_bound(steps, step.begin, {}, &LessonStep::begin);
    step.end = next == steps.end() ? document.characterCount() : next->begin;
  }
  if (!steps.empty() && version == 1) steps.front().begin = 0;
  for (LessonStep& step : steps) add_words(step, document);
  return steps;
}

}  // namespace slamscope
