package web

func (s *Server) historyRoutes() []route {
	return []route{
		{"GET /history", viewers, s.showHistory},
		{"GET /history/revision", viewers, s.showRevision},
		{"GET /history/revert", authors, s.revert},
		{"POST /history/revert", authors, s.revert},
	}
}
