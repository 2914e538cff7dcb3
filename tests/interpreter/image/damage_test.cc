// An image that is damaged gives an error, and never a session that is wrong.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>
#include <random>
#include <string>

#include "interpreter/image/image.pb.h"
#include "tests/interpreter/image/seal.h"
#include "tests/interpreter/image/traveller.h"

namespace tarry {
namespace {

using testing::HasSubstr;
namespace v1 = image::v1;

class Damage : public testing::Test {
 protected:
  Damage() {
    traveller.Run(R"(
      (define-record-type point (make-point x) #f (x point-x))
      (define data (list (make-point 1/2) "λ" 'a (expt 2 70) (open-input-string "x") 1+i))
      (define count (let ((n 0)) (lambda (by) (let ((m (+ n by))) (if by (set! n m)) n))))
      (define-syntax first (syntax-rules (of) ((_ of a b ...) '(a (b 1) ...)))))");
    image = traveller.Save("attached");
  }

  std::string FaultOf(const std::string& bytes) {
    const Outcome outcome = traveller.Load(bytes);
    return outcome.failure ? outcome.failure->message : "";
  }

  // The image after a change to its last block, with checksums that are right.
  std::string Rewritten(const std::function<void(v1::Block&)>& change) const {
    v1::Image whole;
    EXPECT_TRUE(whole.ParseFromString(image));
    change(*whole.mutable_blocks()->rbegin());
    return Sealed(whole);
  }

  Traveller traveller;
  std::string image;
};

TEST_F(Damage, NoneIfAnyProtobufLibraryRewritesIt) {
  EXPECT_EQ(Rewritten([](v1::Block&) {}), image);
  EXPECT_EQ(Session::ReadAttachment(ReaderOf(image)), "attached");
}

TEST_F(Damage, AnyTruncationOrChangedByteIsNoticed) {
  for (std::size_t i = 0; i < image.size(); ++i) {
    EXPECT_THAT(FaultOf(image.substr(0, i)), HasSubstr("the image is damaged")) << i;
    std::string changed = image;
    changed[i] = static_cast<char>(changed[i] ^ (1 << (i % 8)));
    EXPECT_THAT(FaultOf(changed), HasSubstr("the image is damaged")) << i;
  }
  EXPECT_THAT(FaultOf(image + "x"), HasSubstr("follows its end"));
  EXPECT_THAT(FaultOf("(define x 1) ; not an image"), HasSubstr("does not start as"));
  EXPECT_THROW(Session::ReadAttachment(ReaderOf(image.substr(0, 20))), std::runtime_error);
}

TEST_F(Damage, ALaterFormatIsNamedAsSuch) {
  v1::Image whole;
  ASSERT_TRUE(whole.ParseFromString(image));
  whole.mutable_blocks(0)->mutable_header()->set_version(1000);
  EXPECT_THAT(FaultOf(Sealed(whole)), HasSubstr("newer release"));
}

TEST_F(Damage, AClaimedSizeIsChargedBeforeItIsTaken) {
  const std::string bytes = Rewritten([](v1::Block& block) {
    block.set_words(0, (std::uint64_t{1} << 50) | (v1::SHAPE_VECTOR << 3) | v1::TAG_NEW);
  });
  EXPECT_EQ(traveller.Load(bytes).status, Status::kOutOfMemory);
}

TEST_F(Damage, CodeIsChecked) {
  const auto changing = [this](v1::Expression::Kind kind, void (*change)(v1::Expression&)) {
    return FaultOf(Rewritten([&](v1::Block& block) {
      for (v1::Code& code : *block.mutable_tables()->mutable_codes()) {
        for (v1::Expression& each : *code.mutable_expressions()) {
          if (each.kind() == kind) change(each);
        }
      }
    }));
  };
  using Expression = v1::Expression;
  EXPECT_THAT(changing(Expression::LOCAL, [](Expression& e) { e.set_variable(9); }),
              HasSubstr("not in scope"));
  EXPECT_THAT(changing(Expression::IF, [](Expression& e) { e.set_operands(2); }),
              HasSubstr("malformed"));
  EXPECT_THAT(changing(Expression::GLOBAL, [](Expression& e) { e.set_value(0); }),
              HasSubstr("malformed"));
  EXPECT_THAT(changing(Expression::CONSTANT, [](Expression& e) { e.set_value(9999); }),
              HasSubstr("missing"));
}

TEST_F(Damage, ToFilesIsRefusedOrBecomesAnError) {
  traveller.Renew();
  traveller.Run(R"((define ports (map open-output-file '("a" "b" "c/d")))
                   (for-each (lambda (port) (display "text" port)) ports)
                   (define in (open-input-file "a")))");
  image = traveller.Save();
  std::mt19937 random(1);
  int refused = 0;
  int noticed_later = 0;
  for (int round = 0; round < 1000; ++round) {
    const std::string fault = FaultOf(Rewritten([&random](v1::Block& block) {
      const int word = static_cast<int>(random() % block.words_size());
      block.set_words(word, block.words(word) ^ (1U << (random() % 10)));
    }));
    if (fault.find("its files") != std::string::npos) ++refused;
    if (!fault.empty()) continue;
    const std::string result = traveller.Run(R"((read-line in) (delete-file "b") (directory-files)
        (for-each (lambda (port) (display "more" port)) ports))");
    if (result.find("files is damaged") != std::string::npos) ++noticed_later;
    traveller.session().Collect();
  }
  EXPECT_GT(refused, 0);
  EXPECT_GT(noticed_later, 0);
}

// As from a faulty writer. Some changes leave a good image, which must then survive a collection.
TEST_F(Damage, ContentsThatAreWrongUnderARightChecksumBreakNothing) {
  std::mt19937 random(1);
  int refused = 0;
  for (int round = 0; round < 3000; ++round) {
    const std::string bytes = Rewritten([&random](v1::Block& block) {
      std::string encoded = block.SerializeAsString();
      char& byte = encoded[random() % encoded.size()];
      byte = static_cast<char>(byte ^ (1 << (random() % 7)));
      if (v1::Block changed; changed.ParseFromString(encoded)) block = changed;
    });
    if (FaultOf(bytes).empty()) {
      traveller.session().Collect();
    } else {
      ++refused;
    }
  }
  EXPECT_GT(refused, 500);
}

}  // namespace
}  // namespace tarry
