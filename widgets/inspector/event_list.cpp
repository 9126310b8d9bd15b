#include "widgets/inspector/event_list.h"

#include <QLabel>
#include <QListWidget>
#include <QVBoxLayout>

#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/notices/remedy.h"

namespace slamscope {

EventList::EventList(QWidget* parent)
    : QWidget(parent), list_(make_list("events", "Events")), text_(make_hint()) {
  text_->setObjectName("event_text");
  list_->setMinimumHeight(110);
  auto* const column = new QVBoxLayout(this);
  column->addWidget(make_heading("Events, worst first"));
  column->addWidget(list_, 100);
  column->addWidget(text_);
  column->addStretch(1);
  const auto choose = [this](const QListWidgetItem* item) {
    const RunEvent event = events_[list_->row(item)];
    text_->setText(without_remedies(to_qt(event.text)));
    emit chosen(event);
  };
  connect(list_, &QListWidget::itemClicked, this, choose);
  connect(list_, &QListWidget::itemActivated, this, choose);
}

void EventList::show_events(std::vector<RunEvent> events, const Log& log, bool is_computing) {
  events_ = std::move(events);
  list_->clear();
  for (const RunEvent& event : events_) {
    auto* const item = new QListWidgetItem(
        QString("%1 s: %2").arg(log.frames[event.frame].time, 0, 'f', 1).arg(to_qt(event.title)), list_);
    item->setToolTip(as_rich_text(without_remedies(to_qt(event.text))));
    if (event.kind > EventKind::tear) continue;
    QFont bold;
    bold.setBold(true);
    item->setFont(bold);
  }
  list_->setVisible(!events_.empty());
  text_->setText(is_computing      ? "The run is not finished yet."
                 : events_.empty() ? "Nothing stands out in this run."
                                   : "Click one to go there.");
}

}  // namespace slamscope
