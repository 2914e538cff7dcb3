;; Drives every operation with nREPL's reference client. It throws at the first wrong answer.

(require '[nrepl.core :as nrepl])

(defn check [expected actual]
  (when (not= expected actual)
    (throw (ex-info "wrong answer" {:expected expected :actual actual}))))

(with-open [connection (nrepl/connect :port (Long/parseLong (first *command-line-args*)))]
  (let [client (nrepl/client connection 100000)
        id (nrepl/new-session client)
        session (nrepl/client-session client :session id)
        ask #(nrepl/combine-responses (nrepl/message session %))
        has-status (fn [status] #(some #{status} (:status %)))]
    (check #{:clone :close :complete :completions :describe :eval :info :interrupt :load-file
             :lookup :ls-sessions :stdin}
           (set (keys (:ops (ask {:op "describe"})))))
    (check [id] (:sessions (ask {:op "ls-sessions"})))
    (check {:out "λ" :value ["3"] :status #{"done"}}
           (select-keys (ask {:op "eval" :code "(display \"λ\") (+ 1 2)" :ns "user"})
                        [:out :value :status]))
    (check #{"eval-error" "done"} (:status (ask {:op "eval" :code "(ns clojure.first)"})))
    (check ["8"] (:value (ask {:op "load-file" :file-name "twice.scm"
                               :file "(define (twice x) \"Doubles.\" (* 2 x)) (twice 4)"})))
    (check [{:candidate "twice"}] (:completions (ask {:op "completions" :prefix "twic"})))
    (check {:name "twice" :ns "user" :doc "Doubles." :arglists-str "(twice x)"
            :file "twice.scm" :line 1 :column 1}
           (:info (ask {:op "lookup" :sym "twice"})))

    (let [replies (nrepl/message session {:op "eval" :code "(read-line)"})]
      (check true (boolean (some (has-status "need-input") replies)))
      (session {:op "stdin" :stdin "typed\n"})
      (check ["\"typed\""] (:value (nrepl/combine-responses replies))))

    (let [replies (nrepl/message session {:op "eval" :id "loop" :code "(let loop () (loop))"})]
      (check #{"done"} (:status (ask {:op "interrupt" :interrupt-id "loop"})))
      (check #{"interrupted" "done"} (:status (nrepl/combine-responses replies))))

    (check #{"session-closed" "done"} (:status (ask {:op "close"})))
    (println "all answered")))

(System/exit 0)
