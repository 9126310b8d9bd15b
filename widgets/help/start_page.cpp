#include "widgets/help/start_page.h"

#include <QFileInfo>
#include <QLabel>
#include <QListWidget>
#include <QPushButton>
#include <QVBoxLayout>

#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/theme/theme.h"

namespace slamscope {

StartPage::StartPage(QWidget* parent)
    : QWidget(parent), recent_heading_(make_heading("Recent")), recent_(new QListWidget) {
  setObjectName("start_page");
  auto* const column = new QVBoxLayout(this);
  column->setSpacing(3);
  QLabel* const title = make_heading("Where to start");
  follow_theme(title, [title] { title->setFont(theme().font(1.4, true)); });
  column->addWidget(title);
  column->addWidget(
      make_paragraph("This is an EKF mapping a simulated world. Drag a slider, and the whole run changes."));
  const auto add_way = [&](const char* name, const char* text, const char* meaning,
                           void (StartPage::*wanted)()) {
    auto* const button = new QPushButton(text);
    button->setObjectName(name);
    follow_theme(button, [button] {
      button->setFont(theme().font(1.1, true));
      button->setMinimumHeight(qRound(34 * theme().scale));
    });
    connect(button, &QPushButton::clicked, this, wanted);
    column->addSpacing(8);
    column->addWidget(button);
    column->addWidget(make_hint(meaning));
  };
  add_way("start_log", "Open a log…", "A ROS bag or a table from your robot.", &StartPage::log_wanted);
  add_way("start_lesson", "Learn", "Short lessons, one step at a time.", &StartPage::lesson_wanted);
  add_way("start_check", "Debug my filter", "Check each stage of your own EKF.", &StartPage::check_wanted);
  add_way("start_world", "Build a world", "Place landmarks and draw a route.", &StartPage::world_wanted);

  recent_->setObjectName("recent_files");
  recent_->setAccessibleName("Recent files");
  recent_->setTextElideMode(Qt::ElideMiddle);
  recent_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  recent_->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Ignored);
  const auto choose = [this](const QListWidgetItem* item) {
    emit file_chosen(item->data(Qt::UserRole).toString());
  };
  connect(recent_, &QListWidget::itemClicked, this, choose);
  connect(recent_, &QListWidget::itemActivated, this, choose);
  auto* const stay = new QPushButton("Stay, and tune this run");
  stay->setObjectName("start_stay");
  connect(stay, &QPushButton::clicked, this, &StartPage::dismissed);
  column->addSpacing(10);
  column->addWidget(recent_heading_);
  column->addWidget(recent_, 100);
  column->addStretch(1);
  column->addWidget(stay);
  set_recent_files({});
}

void StartPage::set_recent_files(const QStringList& paths) {
  recent_->clear();
  for (const QString& path : paths) {
    auto* const item = new QListWidgetItem(QFileInfo(path).fileName(), recent_);
    item->setData(Qt::UserRole, path);
    item->setToolTip(as_rich_text(path));
  }
  recent_heading_->setVisible(!paths.isEmpty());
  recent_->setVisible(!paths.isEmpty());
}

}  // namespace slamscope
