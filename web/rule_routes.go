package web

func (s *Server) ruleRoutes() []route {
	return []route{
		{"GET /hosts", viewers, s.showHosts},
		{"GET /hosts/tables", viewers, showTables},
		{"GET /hosts/edit", viewers, s.showRule},
		{"GET /hosts/new", admins, s.showNewRule},
		{"POST /hosts/preview", admins, s.previewRule},
		{"POST /hosts/edit", admins, s.saveRule},
		{"GET /hosts/order", admins, s.orderRule},
		{"POST /hosts/order", admins, s.orderRule},
		{"GET /hosts/delete", admins, s.deleteRule},
		{"POST /hosts/delete", admins, s.deleteRule},
	}
}
