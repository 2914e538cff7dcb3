#include "server/sessions/event_log.h"

#include <gtest/gtest.h>

#include <random>
#include <utility>
#include <vector>

#include "interpreter/outcome.h"

namespace tarry::server {
namespace {

constexpr std::uint64_t kReplayBytes = 2000;

struct Reader final : EventReader {
  void Deliver(Event event) override {
    EXPECT_FALSE(std::exchange(busy, true));
    events.push_back(std::move(event));
  }
  void End(std::optional<Refusal> why) override { refusal = std::move(why); }

  std::vector<Event> events;
  std::optional<Refusal> refusal;
  bool busy = false;
};

class EventLogTest : public testing::Test {
 protected:
  std::shared_ptr<Reader> Attach(std::uint64_t after) {
    auto reader = std::make_shared<Reader>();
    log_.Attach(reader, after);
    return reader;
  }

  void ReadAll(Reader& reader) {
    log_.Flush();
    while (std::exchange(reader.busy, false)) log_.Delivered(reader);
  }

  int wakes_ = 0;
  Quota buffers_{"buffers", "--buffers", util::kUnlimited};
  EventLog log_{"id", kReplayBytes, buffers_, {.has_room = [this] { ++wakes_; }}};
};

TEST_F(EventLogTest, WritesMergeUntilTheyAreDelivered) {
  const auto reader = Attach(0);
  log_.AddOutput(Stream::kOutput, "a");
  log_.AddOutput(Stream::kOutput, "b");
  log_.Flush();
  log_.AddOutput(Stream::kOutput, "c");
  ReadAll(*reader);
  ASSERT_EQ(reader->events.size(), 2U);
  EXPECT_EQ(std::get<Event::Output>(reader->events[0].content).text, "ab");
  EXPECT_EQ(std::get<Event::Output>(reader->events[1].content).text, "c");
}

TEST_F(EventLogTest, AReaderHoldsTheWriterBackUntilItReadsOrGoes) {
  const auto reader = Attach(0);
  for (int round = 0; round < 2; ++round) {
    while (!log_.IsFull()) log_.AddOutput(Stream::kOutput, std::string(1000, 'x'));
    EXPECT_LT(buffers_.used(), 300'000U);
    EXPECT_EQ(wakes_, round);
    round == 0 ? ReadAll(*reader) : log_.Detach(*reader);
    EXPECT_EQ(wakes_, round + 1);
  }
  for (int write = 0; write < 1000; ++write)
    log_.AddOutput(Stream::kOutput, std::string(1000, 'x'));
  EXPECT_FALSE(log_.IsFull());
  EXPECT_LT(buffers_.used(), 70'000U);
}

TEST_F(EventLogTest, AnsweredQuestionsAreNotAskedAgain) {
  const auto first = Attach(0);
  log_.AddQuestion({.content = Event::InputRequest{7}});
  ReadAll(*first);
  const auto second = Attach(1);
  EXPECT_EQ(first->refusal->reason, Refusal::kSuperseded);
  EXPECT_EQ(std::get<Event::InputRequest>(second->events.at(0).content).offset, 7U);
  log_.Answered();
  EXPECT_TRUE(Attach(2)->events.empty());
}

// Event N says N, so a client that reconnects at random can check all that it gets.
TEST_F(EventLogTest, EveryEventIsSeenOnceOrReportedInAGap) {
  std::mt19937 random(1);
  std::uint64_t written = 0;
  std::uint64_t seen = 0;
  int gaps = 0;
  for (int connection = 0; connection < 300; ++connection) {
    const auto reader = Attach(seen);
    const std::uint64_t leaves_after = random() % 40;
    for (std::uint64_t step = 0; step < 30; ++step) {
      if (step == leaves_after) log_.Detach(*reader);
      ++written;
      log_.AddOutput(written % 2 == 0 ? Stream::kOutput : Stream::kError, std::to_string(written));
      if (random() % 3 == 0) ReadAll(*reader);
    }
    // The last few were lost on the way.
    reader->events.resize(reader->events.size() - random() % (reader->events.size() / 4 + 1));
    for (const Event& event : reader->events) {
      if (const auto* gap = std::get_if<Event::Gap>(&event.content)) {
        ASSERT_EQ(&event, reader->events.data());
        ASSERT_EQ(gap->first, seen + 1);
        seen = gap->last;
        ++gaps;
      } else {
        ASSERT_EQ(event.number, ++seen);
        ASSERT_EQ(std::get<Event::Output>(event.content).text, std::to_string(seen));
      }
    }
  }
  EXPECT_GT(gaps, 10);
  EXPECT_GT(seen, written - 100);
}

}  // namespace
}  // namespace tarry::server
