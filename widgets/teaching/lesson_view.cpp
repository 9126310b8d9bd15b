#include "widgets/teaching/lesson_view.h"

#include <QComboBox>
#include <QEvent>
#include <QLabel>
#include <QScrollBar>
#include <QTextBlock>
#include <QTextBrowser>
#include <QToolButton>
#include <QVBoxLayout>
#include <algorithm>

#include "core/platform/input_error.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"

namespace slamscope {
namespace {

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

/// Gives the paragraphs air, and each link the theme's colour and a tooltip that says what it does.
void style_lesson(QTextDocument& document, const QPalette& palette, int line) {
  QTextCursor cursor(&document);
  for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
    QTextBlockFormat spacing = block.blockFormat();
    spacing.setTopMargin(spacing.headingLevel() > 1 ? line : 0);
    spacing.setBottomMargin(line * 0.6);
    spacing.setLineHeight(115, QTextBlockFormat::ProportionalHeight);
    spacing.setNonBreakableLines(false);
    cursor.setPosition(block.position());
    cursor.setBlockFormat(spacing);
    for (const QTextLayout::FormatRange& range : block.textFormats()) {
      QTextCharFormat look = range.format;
      if (spacing.headingLevel() > 0)
        look.setProperty(QTextFormat::FontSizeAdjustment, spacing.headingLevel() == 1 ? 2 : 1);
      if (look.fontFixedPitch()) look.setFontPointSize(document.defaultFont().pointSizeF() * 0.95);
      if (!look.anchorHref().isEmpty()) {
        look.setForeground(palette.link());
        look.setFontUnderline(true);
        look.setToolTip(as_rich_text(link_tip(look.anchorHref())));
      }
      cursor.setPosition(block.position() + range.start);
      cursor.setPosition(block.position() + range.start + range.length, QTextCursor::KeepAnchor);
      cursor.setCharFormat(look);
    }
  }
}

}  // namespace

LessonView::LessonView(QWidget* parent)
    : QWidget(parent), titles_(new QComboBox), text_(new SealedBrowser), refusal_(make_heading()) {
  titles_->setObjectName("lesson_titles");
  titles_->setAccessibleName("Lesson");
  titles_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  titles_->setMaxVisibleItems(20);
  text_->setOpenLinks(false);
  text_->setFrameShape(QFrame::NoFrame);
  refusal_->setObjectName("lesson_refusal");
  refusal_->setMargin(6);
  refusal_->hide();
  auto* next = new QToolButton;
  next->setObjectName("next_lesson");
  next->setText("Next");
  auto* open = new QToolButton;
  open->setText("Open…");
  open->setToolTip("Open a lesson of your own");

  auto* top = new QHBoxLayout;
  top->setContentsMargins(4, 4, 4, 0);
  top->addWidget(titles_, 1);
  top->addWidget(next);
  top->addWidget(open);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addLayout(top);
  layout->addWidget(text_);
  layout->addWidget(refusal_);

  connect(titles_, &QComboBox::currentIndexChanged, this, &LessonView::render_lesson);
  connect(text_, &QTextBrowser::anchorClicked, this, &LessonView::follow);
  connect(open, &QToolButton::clicked, this, &LessonView::open_requested);
  connect(next, &QToolButton::clicked, this, [this] {
    titles_->setCurrentIndex((titles_->currentIndex() + 1) % std::max(1, titles_->count()));
  });
}

void LessonView::add_lesson(const Lesson& lesson) {
  if (const int index = titles_->findText(lesson.title); index >= 0) {
    lessons_[index] = lesson;
    render_lesson();
  } else {
    lessons_.push_back(lesson);
    titles_->addItem(lesson.title);
  }
}

void LessonView::show_lesson(const QString& title) { titles_->setCurrentText(title); }

void LessonView::render_lesson() {
  if (titles_->currentIndex() < 0) return;
  auto document = lesson_document(lessons_[titles_->currentIndex()]);
  document->setDefaultFont(font());
  document->setDocumentMargin(10);
  document->setIndentWidth(fontMetrics().height() * 1.3);
  document->setLayoutEnabled(false);
  style_lesson(*document, palette(), fontMetrics().height());
  document->setLayoutEnabled(true);
  auto* previous = text_->findChild<QTextDocument*>(QString(), Qt::FindDirectChildrenOnly);
  document->setParent(text_);
  text_->setDocument(document.release());
  delete previous;
  refusal_->hide();
}

void LessonView::follow(const QUrl& target) {
  try {
    const LessonLink link = parse_lesson_link(target.toString(QUrl::FullyEncoded));
    refusal_->hide();
    emit link_followed(link);
  } catch (const InputError& error) {
    refusal_->setText(error.what());
    refusal_->show();
  }
}

void LessonView::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange || event->type() == QEvent::FontChange) {
    const int place = text_->verticalScrollBar()->value();
    render_lesson();
    text_->verticalScrollBar()->setValue(place);
  }
  QWidget::changeEvent(event);
}

}  // namespace slamscope
