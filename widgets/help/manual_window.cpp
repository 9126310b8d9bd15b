#include "widgets/help/manual_window.h"

#include <QAbstractTextDocumentLayout>
#include <QDesktopServices>
#include <QFile>
#include <QHBoxLayout>
#include <QListWidget>
#include <QRegularExpression>
#include <QScrollBar>
#include <QTextBlock>
#include <QTextBrowser>
#include <QTextTable>

#include "widgets/common/fit_to_screen.h"

namespace slamscope {
namespace {

constexpr const char* contents_page = "index.md";

/// As GitHub names a heading in a link.
QString anchor_of(const QString& heading) {
  static const QRegularExpression punctuation(R"([^\p{L}\p{N} _-])");
  return heading.toLower().remove(punctuation).replace(' ', '-');
}

class ManualBrowser : public QTextBrowser {
 public:
  QVariant loadResource(int /*type*/, const QUrl& name) override {
    QImage picture(":/manual/" + name.path());
    const double density = devicePixelRatioF();
    const int room = qRound(std::min(viewport()->width() - 70.0, 760 * theme().scale) * density);
    picture =
        picture.scaledToWidth(std::min(qRound(picture.width() * density), room), Qt::SmoothTransformation);
    picture.setDevicePixelRatio(density);
    return picture;
  }
};

/// Qt's Markdown has no air, lets code run off the page and draws heavy tables.
void style_manual(QTextDocument& document, int line) {
  QTextCursor cursor(&document);
  for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
    cursor.setPosition(block.position());
    if (cursor.currentTable() != nullptr) continue;
    QTextBlockFormat look = block.blockFormat();
    const bool is_code = look.hasProperty(QTextFormat::BlockCodeFence);
    look.setNonBreakableLines(false);
    look.setTopMargin(is_code ? 0 : look.headingLevel() > 1 ? line : line / 2.0);
    look.setBottomMargin(is_code ? 0 : line / 2.0);
    if (is_code) look.setBackground(theme().panel);
    cursor.setBlockFormat(look);
  }
  for (QTextFrame* frame : document.rootFrame()->childFrames()) {
    auto* const table = qobject_cast<QTextTable*>(frame);
    if (table == nullptr) continue;
    QTextTableFormat look = table->format();
    look.setBorderCollapse(true);
    look.setBorderBrush(theme().border);
    look.setCellSpacing(0);
    look.setCellPadding(4);
    table->setFormat(look);
  }
}

}  // namespace

QString manual_text(const QString& page) {
  QFile file(":/manual/" + page);
  return file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
}

ManualWindow::ManualWindow(QWidget* parent)
    : QDialog(parent), pages_(new QListWidget), text_(new ManualBrowser) {
  setWindowTitle("Slamscope manual");
  setWindowFlag(Qt::WindowMaximizeButtonHint);
  pages_->setObjectName("manual_pages");
  pages_->setAccessibleName("Pages");
  pages_->setSpacing(2);
  text_->setOpenLinks(false);

  const auto add_page = [this](const QString& title, const QString& page) {
    (new QListWidgetItem(title, pages_))->setData(Qt::UserRole, page);
  };
  add_page("Contents", contents_page);
  static const QRegularExpression link(R"(\[([^\]]+)\]\(([\w-]+\.md)\))");
  QStringList listed;
  for (const QRegularExpressionMatch& match : link.globalMatch(manual_text(contents_page))) {
    if (!listed.contains(match.captured(2)))
      add_page(manual_text(match.captured(2)).section('\n', 0, 0).mid(2), match.captured(2));
    listed << match.captured(2);
  }
  pages_->setFixedWidth(pages_->sizeHintForColumn(0) + 30);

  auto* const layout = new QHBoxLayout(this);
  layout->addWidget(pages_);
  layout->addWidget(text_, 1);
  connect(pages_, &QListWidget::currentItemChanged, this,
          [this](const QListWidgetItem* item) { show_page(item->data(Qt::UserRole).toString()); });
  connect(text_, &QTextBrowser::anchorClicked, this, [this](const QUrl& target) {
    if (target.isRelative()) return show_page(target.toString());
    QDesktopServices::openUrl(target);
  });
  fit_to_screen(*this, {1100, 760});
}

void ManualWindow::show_page(const QString& link) {
  const QString page = link.startsWith('#') ? page_
                       : link.isEmpty()     ? contents_page
                                            : link.section('#', 0, 0);
  static const QRegularExpression table_marker("(?m)^<!-- \\S+ -->$");  // of scripts/accuracy
  const QString markdown = manual_text(page).remove(table_marker);
  if (markdown.isEmpty()) return;
  page_ = page;
  QTextDocument& document = *text_->document();
  document.setLayoutEnabled(false);  // or each cell of a table lays out the page again
  document.setMarkdown(markdown, QTextDocument::MarkdownFeatures(QTextDocument::MarkdownDialectGitHub) |
                                     QTextDocument::MarkdownNoHTML);
  document.setDocumentMargin(18);
  style_manual(document, fontMetrics().height());
  document.setLayoutEnabled(true);

  double top = 0;
  for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
    if (block.blockFormat().headingLevel() > 0 && anchor_of(block.text()) == link.section('#', 1))
      top = document.documentLayout()->blockBoundingRect(block).top();
  }
  std::ignore = document.size();  // lays out the rest, so that it can scroll that far
  text_->verticalScrollBar()->setValue(qRound(top));
  const QSignalBlocker quiet(pages_);
  for (int row = 0; row < pages_->count(); ++row) {
    if (pages_->item(row)->data(Qt::UserRole) == page) pages_->setCurrentRow(row);
  }
}

}  // namespace slamscope
