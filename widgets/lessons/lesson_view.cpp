#include "widgets/lessons/lesson_view.h"

#include <QAbstractTextDocumentLayout>
#include <QComboBox>
#include <QEvent>
#include <QLabel>
#include <QPushButton>
#include <QScrollBar>
#include <QTextBlock>
#include <QTextBrowser>
#include <QVBoxLayout>
#include <algorithm>

#include "core/platform/input_error.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

constexpr const char* step_scheme = "step:";

class SealedBrowser : public QTextBrowser {
 public:
  QVariant loadResource(int /*type*/, const QUrl& /*name*/) override { return {}; }
};

QString link_tip(const QString& target) {
  try {
    return describe(parse_lesson_link(target));
  } catch (const InputError& error) {
    return error.what();
  }
}

/// Gives the paragraphs air, and each link the theme's colour and a tooltip that says what it does. A step's
/// heading then links to the step.
void style_lesson(QTextDocument& document, const std::vector<LessonStep>& steps, const QPalette& palette,
                  int line) {
  QTextCursor cursor(&document);
  for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
    QTextBlockFormat spacing = block.blockFormat();
    spacing.setTopMargin(spacing.headingLevel() > 1 ? line * 0.8 : 0);
    spacing.setBottomMargin(line * (spacing.headingLevel() > 1 ? 0.15 : 0.5));
    spacing.setLineHeight(108, QTextBlockFormat::ProportionalHeight);
    spacing.setNonBreakableLines(false);
    cursor.setPosition(block.position());
    cursor.setBlockFormat(spacing);
    for (const QTextLayout::FormatRange& range : block.textFormats()) {
      QTextCharFormat look = range.format;
      if (spacing.headingLevel() > 0)
        look.setProperty(QTextFormat::FontSizeAdjustment, spacing.headingLevel() == 1 ? 1 : 0);
      if (look.fontFixedPitch()) look.setFontPointSize(document.defaultFont().pointSizeF() * 0.95);
      if (!look.anchorHref().isEmpty()) {
        look.setForeground(palette.link());
        look.setFontUnderline(spacing.headingLevel() == 0);
        look.setToolTip(as_rich_text(link_tip(look.anchorHref())));
        const auto step = std::ranges::find(steps, block.position(), &LessonStep::begin);
        if (spacing.headingLevel() > 0 && step != steps.end())
          look.setAnchorHref(step_scheme + QString::number(step - steps.begin()));
      }
      cursor.setPosition(block.position() + range.start);
      cursor.setPosition(block.position() + range.start + range.length, QTextCursor::KeepAnchor);
      cursor.setCharFormat(look);
    }
  }
}

}  // namespace

LessonView::LessonView(QWidget* parent)
    : QWidget(parent),
      titles_(new QComboBox),
      text_(new SealedBrowser),
      refusal_(make_heading()),
      back_(new QPushButton("Back")),
      next_(new QPushButton) {
  titles_->setObjectName("lesson_titles");
  titles_->setAccessibleName("Lesson");
  titles_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  titles_->setMaxVisibleItems(20);
  text_->setOpenLinks(false);
  text_->setFrameShape(QFrame::NoFrame);
  refusal_->setObjectName("lesson_refusal");
  refusal_->setMargin(6);
  refusal_->hide();
  text_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  text_->setMinimumHeight(120);
  back_->setObjectName("previous_step");
  back_->setToolTip("The step before (PgUp)");
  next_->setObjectName("next_step");
  next_->setToolTip("The next step (PgDown)");

  auto* buttons = new QHBoxLayout;
  buttons->addWidget(back_, 1);
  buttons->addWidget(next_, 2);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(6, 6, 6, 0);
  layout->addWidget(titles_);
  layout->addWidget(text_, 1);
  layout->addWidget(refusal_);
  layout->addLayout(buttons);

  connect(titles_, &QComboBox::activated, this, [this] {
    show_lesson(titles_->currentText());
    go_to_step(0);
  });
  connect(text_, &QTextBrowser::anchorClicked, this, &LessonView::follow);
  connect(back_, &QPushButton::clicked, this, [this] { go_to_step(current_ - 1); });
  connect(next_, &QPushButton::clicked, this, [this] {
    if (current_ + 1 == std::ssize(steps_))
      show_lesson(titles_->itemText((titles_->currentIndex() + 1) % titles_->count()));
    go_to_step(current_ + 1);
  });
}

void LessonView::add_lesson(const Lesson& lesson) {
  if (const int index = titles_->findText(lesson.title); index >= 0) {
    lessons_[index] = lesson;
  } else {
    lessons_.push_back(lesson);
    titles_->addItem(lesson.title);
  }
}

const Lesson& LessonView::lesson() const { return lessons_.at(titles_->currentIndex()); }

void LessonView::show_lesson(const QString& title) {
  titles_->setCurrentText(title);
  current_ = -1;
  render_lesson();
}

void LessonView::render_lesson() {
  if (titles_->currentIndex() < 0) return;
  auto document = lesson_document(lesson());
  steps_ = steps_of(*document, lesson().version);
  document->setDefaultFont(font());
  document->setDocumentMargin(8);
  document->setIndentWidth(fontMetrics().height() * 1.3);
  document->setLayoutEnabled(false);
  style_lesson(*document, steps_, palette(), fontMetrics().height());
  document->setLayoutEnabled(true);
  auto* previous = text_->findChild<QTextDocument*>(QString(), Qt::FindDirectChildrenOnly);
  document->setParent(text_);
  text_->setDocument(document.release());
  delete previous;
  refusal_->hide();
  mark_step(current_);
}

void LessonView::mark_step(int index) {
  current_ = index;
  back_->setEnabled(index > 0);
  next_->setText(index + 1 == std::ssize(steps_) ? "Next lesson" : index < 0 ? "Begin" : "Next step");
  QTextDocument& document = *text_->document();
  QTextCursor cursor(&document);
  for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
    const bool is_current = index >= 0 && block.position() < steps_[index].end &&
                            block.position() + block.length() > steps_[index].begin;
    QTextBlockFormat tint;
    tint.setBackground(is_current ? QBrush(blend(theme().canvas, theme().accent, 0.1)) : QBrush());
    cursor.setPosition(block.position());
    cursor.mergeBlockFormat(tint);
  }
  if (index >= 0) {
    std::ignore = document.size();  // lays out the rest, so that it can scroll that far
    const auto box_at = [&](int position) {
      return document.documentLayout()->blockBoundingRect(document.findBlock(position));
    };
    QScrollBar& bar = *text_->verticalScrollBar();
    const int lowest = qRound(box_at(steps_[index].end - 1).bottom()) + 8 - text_->viewport()->height();
    bar.setValue(std::min(std::max(bar.value(), lowest), qRound(box_at(steps_[index].begin).top()) - 8));
  }
  emit step_marked();
}

void LessonView::go_to_step(int index) {
  if (index < 0 || index >= std::ssize(steps_)) return;
  mark_step(index);
  emit step_chosen(steps_[index]);
}

void LessonView::follow(const QUrl& target) {
  const QString text = target.toString(QUrl::FullyEncoded);
  refusal_->hide();
  if (text.startsWith(step_scheme)) return go_to_step(text.section(':', 1).toInt());
  try {
    const LessonLink link = parse_lesson_link(text);
    const int clicked = text_->textCursor().position();
    for (int i = 0; lesson().version == 1 && i < std::ssize(steps_); ++i) {
      if (QUrl(steps_[i].target) == target && clicked >= steps_[i].begin && clicked <= steps_[i].end)
        mark_step(i);
    }
    emit link_followed(link);
  } catch (const InputError& error) {
    refusal_->setText(error.what());
    refusal_->show();
  }
}

void LessonView::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange || event->type() == QEvent::FontChange) {
    render_lesson();
  }
  QWidget::changeEvent(event);
}

}  // namespace slamscope
